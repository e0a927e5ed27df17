from datetime import timedelta

from django.conf import settings

from economy.base import clock
from economy.callbacks import log, tasks
from economy.callbacks.models import CallbackLog


def test_beat_prunes_only_what_is_past_its_retention(monkeypatch):
    monkeypatch.setattr(log, "PRUNE_BATCH_SIZE", 2)
    for days in (95, 94, 93, 92, 91, 89, 0):
        created_at = clock.now() - timedelta(days=days)
        CallbackLog.objects.create(created_at=created_at, method=str(days), succeeded=True)

    tasks.prune_callback_log()

    assert sorted(CallbackLog.objects.values_list("method", flat=True)) == ["0", "89"]
    assert tasks.prune_callback_log.name in settings.CELERY_BEAT_SCHEDULE

"""Deletes what has outlived a retention that the operator set."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from typing import Any

from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.conf import settings
from django.db.models import QuerySet

from economy.base import batching, clock, sweeping, triggers
from economy.ledger.models import AuditRun
from economy.players.models import Notification
from offers.counters.models import Counter
from offers.models import Offer

BATCH_SIZE = 2000


def sweep() -> None:
    for setting, prune in _PRUNERS.items():
        if days := getattr(settings, setting):
            with sweeping.isolated(setting):
                prune(clock.now() - timedelta(days=days))


def _prune_notifications(before: datetime) -> None:
    for batch in _batches(Notification.objects.filter(created_at__lt=before)):
        batch.delete()


def _prune_offers(before: datetime) -> None:
    """One that led to a sale stays with the sale. A counter-offer goes with its offer."""
    ended = Offer.objects.filter(closed_at__lt=before, sales=None)
    ended = ended.exclude(status__in=(Offer.Status.ACTIVE, Offer.Status.ACCEPTED))
    ended = ended.exclude(counter__status__in=(Counter.Status.OPEN, Counter.Status.ACCEPTED))
    for batch in _batches(ended.exclude(counter__expires_at__gte=before)):
        with triggers.lifted("offers.Offer:never_deleted", "counters.Counter:never_deleted"):
            ids = list(batch.values_list("pk", flat=True))
            Counter.objects.filter(pk__in=ids).delete()
            Offer.objects.filter(pk__in=ids).delete()


def _prune_audit_runs(before: datetime) -> None:
    """The desk and the metrics show the last, and one that failed is evidence."""
    last = AuditRun.objects.order_by("-pk").values("pk")[:1]
    passed = AuditRun.objects.filter(finished_at__lt=before, difference_count=0)
    for batch in _batches(passed.exclude(pk__in=last)):
        with triggers.lifted("ledger.AuditRun:never_deleted"):
            batch.delete()


def _prune_staff_sign_ins(before: datetime) -> None:
    for model in AccessLog, AccessFailureLog, AccessAttempt:
        for batch in _batches(model.objects.filter(attempt_time__lt=before)):
            batch.delete()


def _batches(rows: QuerySet[Any]) -> Iterator[QuerySet[Any]]:
    return (rows.filter(pk__in=ids) for ids in batching.ids_of(rows, BATCH_SIZE))


_PRUNERS: dict[str, Callable[[datetime], None]] = {
    "NOTIFICATION_DAYS": _prune_notifications,
    "CLOSED_OFFER_DAYS": _prune_offers,
    "AUDIT_RUN_DAYS": _prune_audit_runs,
    "STAFF_SIGN_IN_DAYS": _prune_staff_sign_ins,
}

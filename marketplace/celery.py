import os
import warnings
from typing import Any

from celery import Celery, signals
from celery.beat import Scheduler
from celery.exceptions import SecurityWarning
from django.conf import settings

from economy.base.database import timeouts

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "marketplace.settings")

# The warning about root guards against pickled messages, and only JSON is accepted here.
warnings.filterwarnings("ignore", category=SecurityWarning)

app = Celery("tradepost")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.setup_logging.connect
def keep_django_logging(**_: Any) -> None:
    """With a receiver here, Celery leaves logging as the settings have it."""


@signals.worker_init.connect
def limit_statements(**_: Any) -> None:
    """Sweeps may be slower than pages, but must notice a frozen database too."""
    timeouts.set_for_process(timeouts.Timeouts(statement_timeout=3 * settings.STATEMENT_SECONDS))


class PromptScheduler(Scheduler):
    """Runs every task as soon as beat starts, to catch up. So it needs no file of past runs."""

    def setup_schedule(self) -> None:
        self.merge_inplace(self.app.conf.beat_schedule)
        entry: Any
        for entry in self.schedule.values():
            entry.last_run_at -= entry.schedule.run_every

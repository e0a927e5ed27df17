from celery import shared_task

from marketplace.privacy.retention import sweeps


@shared_task
def apply_retention() -> None:
    sweeps.sweep()

from celery import shared_task

from marketplace.support.alerts import sweeps


@shared_task
def raise_alerts() -> None:
    sweeps.sweep()

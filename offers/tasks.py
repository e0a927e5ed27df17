from celery import shared_task

from offers import sweeps


@shared_task
def sweep_offers() -> None:
    sweeps.sweep()

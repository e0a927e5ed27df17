from celery import shared_task

from economy.players import profiles


@shared_task
def refresh_profiles() -> None:
    profiles.refresh_due()

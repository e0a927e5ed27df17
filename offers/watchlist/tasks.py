from celery import shared_task

from offers.watchlist import alerts


@shared_task
def raise_watch_alerts() -> None:
    alerts.sweep()

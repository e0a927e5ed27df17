from celery import shared_task

from economy.inventory import flushes


@shared_task
def flush_inventories() -> None:
    flushes.flush_inventories()


@shared_task
def flush_appearances() -> None:
    flushes.flush_appearances()

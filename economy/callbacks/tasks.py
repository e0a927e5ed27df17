from celery import shared_task

from economy.callbacks import log


@shared_task
def prune_callback_log() -> None:
    log.prune()

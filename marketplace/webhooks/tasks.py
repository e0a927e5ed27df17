from celery import shared_task

from marketplace.webhooks import outbox, sending


@shared_task
def send_webhooks() -> None:
    outbox.collect()
    sending.start()


@shared_task
def prune_events() -> None:
    outbox.prune()

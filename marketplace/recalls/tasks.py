from celery import shared_task

from marketplace.recalls import batches, service

# Longer than the task's period, so that a large recall is worked on without a break.
SECONDS_OF_WORK = 20


@shared_task
def advance_recalls() -> None:
    batches.advance_all(seconds=SECONDS_OF_WORK)


@shared_task
def prune_recalls() -> None:
    service.prune()

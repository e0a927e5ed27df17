from celery import shared_task

from offers.search import upkeep


@shared_task
def update_search() -> None:
    upkeep.catch_up()


@shared_task
def follow_languages() -> None:
    upkeep.follow_languages()

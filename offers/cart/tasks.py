from celery import shared_task

from offers.cart import contents


@shared_task
def prune_carts() -> None:
    contents.prune()

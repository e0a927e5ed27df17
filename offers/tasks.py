from celery import shared_task

from offers import price_history, sweeps


@shared_task
def sweep_offers() -> None:
    sweeps.sweep()


@shared_task
def roll_up_sales() -> None:
    price_history.roll_up()

from celery import shared_task

from offers import price_history, sweeps
from offers.trade_bans import checks


@shared_task
def sweep_offers() -> None:
    sweeps.sweep()


@shared_task
def roll_up_sales() -> None:
    price_history.roll_up()


@shared_task
def check_trade_bans() -> None:
    checks.check_due()

from celery import shared_task

from offers.statistics import roll_ups

BUDGET_SECONDS = 10  # during a backfill, other sweeps still get their turn


@shared_task
def roll_up_economy() -> None:
    roll_ups.roll_up(budget_seconds=BUDGET_SECONDS)

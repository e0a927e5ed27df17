from celery import shared_task

from economy.steam import web_api
from economy.store import healing, reports


@shared_task
def heal_orders() -> None:
    if web_api.is_configured():
        healing.heal_orders()


@shared_task
def read_reports() -> None:
    if web_api.is_configured():
        reports.read_reports()

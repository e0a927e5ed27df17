import logging

from celery import shared_task

from economy.ledger import audit

logger = logging.getLogger(__name__)


@shared_task
def audit_ledger() -> None:
    run = audit.run_audit()
    if run.difference_count:
        logger.error("Audit %s found %s differences", run.pk, run.difference_count)

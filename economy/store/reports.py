"""Reads Steam's reports, which are the only way to hear of a chargeback."""

import logging
from datetime import timedelta

from economy.base import clock
from economy.base.errors import Refusal
from economy.ledger.actors import BEAT
from economy.steam import microtxn
from economy.steam.microtxn import Txn
from economy.store import settlement
from economy.store.models import Order, ReportCursor

logger = logging.getLogger(__name__)

# Valve does not say which report shows which change, and reading one twice does no harm.
KINDS = ("GAMESALES", "SETTLEMENT", "CHARGEBACK")
PAGE_SIZE = 1000
LARGEST_PAGE = 50_000
MAX_PAGES = 20  # of one report in one sweep
OVERLAP = timedelta(minutes=10)  # for rows that reach a report after later ones


def read_reports() -> None:
    """Safe to run twice at once. With no orders there is nothing to ask about."""
    for is_sandbox in (False, True):
        first = Order.objects.filter(is_sandbox=is_sandbox).order_by("pk").first()
        if first is None:
            continue
        for kind in KINDS:
            cursor, _ = ReportCursor.objects.get_or_create(
                kind=kind, is_sandbox=is_sandbox, defaults={"read_until": first.created_at}
            )
            try:
                _read(cursor)
            except Refusal as refusal:
                logger.warning("The %s could not be read: %s", cursor, refusal)


def _read(cursor: ReportCursor) -> None:
    """The cursor moves only past rows that have been dealt with."""
    since = (cursor.read_until - OVERLAP).replace(microsecond=0)
    limit, new_pages = PAGE_SIZE, 0
    while new_pages < MAX_PAGES:
        page = microtxn.get_report(
            since=since, kind=cursor.kind, limit=limit, sandbox=cursor.is_sandbox
        )
        _apply(page, cursor.is_sandbox)
        # A row dated in the future must not carry the cursor past rows that are yet to come.
        newest = max((t.updated_at for t in page if t.updated_at <= clock.now()), default=since)
        if newest > since:
            behind = ReportCursor.objects.filter(pk=cursor.pk, read_until__lt=newest)
            new_pages += behind.update(read_until=newest)
            since, limit = newest, PAGE_SIZE
        elif len(page) >= limit and limit < LARGEST_PAGE:
            limit = LARGEST_PAGE  # one second holds more than a page
        else:
            return


def _apply(page: list[Txn], is_sandbox: bool) -> None:
    """A report also lists what the game sold by other means, which is none of our business."""
    ours = Order.objects.filter(is_sandbox=is_sandbox).in_bulk({txn.orderid for txn in page})
    for txn in page:
        order = ours.get(txn.orderid)
        if order is None or not settlement.is_news(order, txn):
            continue
        try:
            settlement.settle(order, txn, BEAT)
        except Refusal as refusal:
            # The healing sweep takes it over, so that it holds up no later row.
            Order.objects.filter(pk=order.pk).update(check_at=clock.now(), problem=str(refusal))

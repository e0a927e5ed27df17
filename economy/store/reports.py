"""Reads Steam's reports, which are the only way to hear of a chargeback."""

import logging
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from django.db.models import Q

from economy.base import clock, keys, sweeping
from economy.ledger.actors import BEAT
from economy.steam import microtxn
from economy.steam.microtxn import Txn
from economy.steam.report_rows import UnreadableRow
from economy.store import orders, settlement
from economy.store.models import Order, ReportCursor

logger = logging.getLogger(__name__)

# Valve does not say which report shows which change, and reading one twice does no harm.
KINDS = ("GAMESALES", "SETTLEMENT", "CHARGEBACK")
PAGE_SIZE = 1000
LARGEST_PAGE = 50_000
MAX_PAGES = 20  # of one report in one sweep
OVERLAP = timedelta(minutes=10)  # for rows that reach a report after later ones
LONGEST_QUOTE = 1000  # of a row, in a case


class Reading(NamedTuple):
    """How well the reports on real payments are being read."""

    is_needed: bool  # there is an order to hear about
    last_good_at: datetime | None  # every report has been read to its end since then


def last_reading() -> Reading:
    cursors = ReportCursor.objects.filter(is_sandbox=False, kind__in=KINDS)
    times = [cursor.last_read_at for cursor in cursors if cursor.last_read_at]
    if len(times) == len(KINDS):
        return Reading(is_needed=True, last_good_at=min(times))
    return Reading(is_needed=Order.objects.filter(is_sandbox=False).exists(), last_good_at=None)


def read_reports() -> None:
    """Safe to run twice at once. With no orders there is nothing to ask about."""
    for is_sandbox in (False, True):
        first = Order.objects.filter(is_sandbox=is_sandbox).order_by("pk").first()
        if first is None:
            continue
        # Chargebacks first, so that a payment which follows one is seen to follow it.
        for kind in reversed(KINDS):
            cursor, _ = ReportCursor.objects.get_or_create(
                kind=kind, is_sandbox=is_sandbox, defaults={"read_until": first.created_at}
            )
            with sweeping.isolated(f"The {cursor}"):
                _read(cursor)


def _read(cursor: ReportCursor) -> None:
    """The cursor moves only past rows that have been dealt with, or handed on."""
    stored = ReportCursor.objects.filter(pk=cursor.pk)
    since = (cursor.read_until - OVERLAP).replace(microsecond=0)
    limit, new_pages = PAGE_SIZE, 0
    while new_pages < MAX_PAGES:
        page = microtxn.get_report_page(
            since=since, kind=cursor.kind, limit=limit, sandbox=cursor.is_sandbox
        )
        _apply(page.txns, cursor.is_sandbox)
        _refer(page.unreadable, cursor.is_sandbox)
        # A row dated in the future must not carry the cursor past rows that are yet to come.
        newest = max((time for time in page.times if time and time <= clock.now()), default=since)
        if newest > since:
            new_pages += stored.filter(read_until__lt=newest).update(read_until=newest)
            since, limit = newest, PAGE_SIZE
        elif len(page.times) >= limit and limit < LARGEST_PAGE:
            limit = LARGEST_PAGE  # one second holds more than a page
        else:
            stored.update(last_read_at=clock.now())
            return


def _apply(txns: list[Txn], is_sandbox: bool) -> None:
    """A report also lists what the game sold by other means, which is none of our business."""
    ours = Order.objects.filter(is_sandbox=is_sandbox).in_bulk({txn.orderid for txn in txns})
    for txn in txns:
        order = ours.get(txn.orderid)
        if order and settlement.is_news(order, txn):
            with sweeping.isolated(order, on_failure=partial(_hand_on, order, txn)):
                settlement.settle(order, txn, BEAT)


def _hand_on(order: Order, txn: Txn, failure: Exception) -> None:
    """The healing sweep takes the order over or, if even that cannot be arranged, a person does."""

    def tell_support(_: Exception) -> None:
        summary = f"Steam reports it as {txn.status}, and that could not be applied"
        orders.open_case(order, f"unapplied {txn.status}", summary)

    with sweeping.isolated(order, on_failure=tell_support):
        problem = orders.problem_in(failure)
        Order.objects.filter(pk=order.pk).update(check_at=clock.now(), problem=problem)


def _refer(rows: list[UnreadableRow], is_sandbox: bool) -> None:
    """Either id tells that a row is ours."""
    named = Q(pk__in={row.orderid for row in rows}) | Q(transid__in={row.transid for row in rows})
    ours = list(Order.objects.filter(named, is_sandbox=is_sandbox)) if rows else []
    by_orderid = {order.pk: order for order in ours}
    by_transid = {order.transid: order for order in ours if order.transid}
    for row in rows:
        if order := by_orderid.get(row.orderid or 0) or by_transid.get(row.transid or 0):
            with sweeping.isolated(order):
                _open_case(order, row)


def _open_case(order: Order, row: UnreadableRow) -> None:
    """QueryTxn may be readable where the report is not, so the healing sweep asks it too."""
    event = f"unreadable {keys.digest(repr((row.status, row.updated_at)))[:16]}"
    if orders.has_case(order, event):
        return
    logger.warning("A row of Steam's report on %s could not be read", order)
    summary = "its row in Steam's report could not be read, and may be a chargeback"
    orders.open_case(order, event, summary, row=row.text[:LONGEST_QUOTE])
    Order.objects.filter(pk=order.pk, check_at=None).update(check_at=clock.now())

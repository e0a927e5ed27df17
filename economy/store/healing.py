"""Finishes the orders and refunds that a crash, a time-out or an absent player left open."""

import logging
import time
from datetime import timedelta
from functools import partial

from economy.base import clock, sweeping
from economy.ledger.actors import BEAT
from economy.steam.microtxn import Status, TxnRefused
from economy.store import errors, orders, payments, settlement
from economy.store.models import Order

logger = logging.getLogger(__name__)

BATCH_SIZE = 200
BUDGET_SECONDS = 20  # while Steam is slow, other sweeps still get their turn


def heal_orders() -> None:
    """Safe to run twice at once."""
    deadline = time.monotonic() + BUDGET_SECONDS
    for order in Order.objects.filter(check_at__lte=clock.now()).order_by("check_at")[:BATCH_SIZE]:
        if time.monotonic() > deadline:
            logger.info("Time is up, so %s and later orders wait for the next sweep", order.pk)
            return
        with sweeping.isolated(order, on_failure=partial(_put_off, order)):
            if _claim(order):
                _follow_steam(order)


def _put_off(order: Order, failure: Exception) -> None:
    """An order that could not even be claimed would otherwise stay at the head of the queue."""
    now = clock.now()
    Order.objects.filter(pk=order.pk, check_at__lte=now).update(check_at=now + _pause_for(order))
    orders.note_problem(order, failure)


def _pause_for(order: Order) -> timedelta:
    waited = clock.now() - order.changed_at
    return min(max(waited / 2, orders.SHORTEST_PAUSE), orders.LONGEST_PAUSE)


def _claim(order: Order) -> bool:
    """Put the next check off first, so that an order that keeps failing holds up no other."""
    with orders.locked(order):
        now = clock.now()
        if order.check_at is None or order.check_at > now:
            return False
        if order.status == Order.Status.STARTING:
            orders.close_unpaid(order, errors.OrderExpired("Steam's answer to InitTxn was lost"))
            return False
        orders.update(order, check_at=now + _pause_for(order))
        return True


def _follow_steam(order: Order) -> None:
    refund_asked_at = order.changed_at if order.refund_reason else None
    try:
        txn = payments.query(order)
    except TxnRefused:
        if order.status != Order.Status.AWAITING_APPROVAL:
            raise
        _abandon(order)  # Steam need not remember an order that was never paid
        return
    if order.status == Order.Status.FINALIZING:
        payments.carry_on(order, txn, BEAT)
        return
    settlement.settle(order, txn, BEAT)
    if txn.status in (Status.INIT, Status.APPROVED):
        _abandon(order)
    with orders.locked(order):
        # A refund that was asked for after the query has yet to have its turn.
        has_newer_refund = order.refund_reason and order.changed_at != refund_asked_at
        if not (order.is_open or has_newer_refund):
            orders.stop_waiting(order)


def _abandon(order: Order) -> None:
    """Steam's rule: a player who never came back is not charged, even if they approved."""
    with orders.locked(order):
        if order.status == Order.Status.AWAITING_APPROVAL and orders.has_expired(order):
            orders.close_unpaid(order, errors.OrderExpired())

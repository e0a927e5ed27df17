"""Refunds: those that Steam grants, and those that support asks Steam for."""

from economy.base import clock
from economy.base.errors import Refusal
from economy.base.parsing import parse_reason
from economy.ledger.actors import STEAM, Actor
from economy.ledger.debt_limit import allowances
from economy.ledger.models import Kind
from economy.steam import microtxn
from economy.steam.microtxn import Status, TxnRefused
from economy.steam.transport import OutcomeUnknown, SteamError
from economy.store import fates, orders, reversals
from economy.store.models import Order


class NotRefundable(Refusal):
    code = "not_refundable"


class RefundPending(Refusal):
    code = "refund_pending"
    message = (
        "Steam has been asked for this refund and has not confirmed it yet. "
        "If it went through, the goods are taken back within minutes"
    )


def inspect_order(*, orderid: int, steamid: int) -> list[fates.LineState]:
    order = orders.get_order(orderid, steamid=steamid)
    with orders.locked(order):
        _require_charged(order)
        return fates.trace(order)


def accept_steam_refund(*, orderid: int, steamid: int, is_forced: bool) -> None:
    """Take the goods back; Steam returns the money itself. A repeat changes nothing."""
    order = orders.get_order(orderid, steamid=steamid)
    with orders.locked(order):
        if order.is_reversed:
            return
        _require_charged(order)
        standing = (state for state in fates.trace(order) if state.line.reversed_at is None)
        if not is_forced and not all(fates.are_refundable(state.fates) for state in standing):
            raise NotRefundable(f"A part of {order} has been consumed, modified or transferred")
        reason = f"Steam refunded the payment{', overriding its conditions' if is_forced else ''}"
        reversals.reverse(order, kind=Kind.REFUND, actor=STEAM, reason=reason)


def refund_order(*, orderid: int, actor: Actor, reason: str) -> Order:
    """Have Steam return the money, then take the goods back; what is gone becomes debt.

    This calls Steam, so it must not run inside a transaction.
    """
    begin_refund(orderid=orderid, actor=actor, reason=reason, may_mint=True)
    return finish_refund(orderid=orderid, actor=actor, reason=reason)


def begin_refund(*, orderid: int, actor: Actor, reason: str, may_mint: bool) -> None:
    """Commit this before `finish_refund`, so that the sweep finishes what a crash interrupts.

    Whoever may not mint is held to the debt limit, here, since Steam's refund cannot be undone.
    """
    order, reason = orders.get_order(orderid), parse_reason(reason)
    with orders.locked(order):
        if not order.is_refundable:
            status = order.get_status_display().lower()
            raise NotRefundable(f"{order} cannot be refunded: it is {status}")
        if order.refund_reason:
            raise RefundPending
        if not (may_mint or order.is_sandbox):
            most = sum(line.worth for line in order.lines.all() if line.reversal_id is None)
            expected = reversals.rehearse(order).most_debt
            allowances.reserve(actor, str(order), expected=expected, most=most)
        orders.update(
            order,
            refund_agent=actor.name,
            refund_reason=reason,
            changed_at=clock.now(),
            check_at=clock.now() + orders.TIME_TO_ANSWER,
        )


def finish_refund(*, orderid: int, actor: Actor, reason: str) -> Order:
    """This calls Steam, so it must not run inside a transaction."""
    order = orders.get_order(orderid)
    try:
        _return_money(order)
    except OutcomeUnknown:
        raise RefundPending from None
    except SteamError:
        with orders.locked(order):
            orders.stop_waiting(order)
        raise
    with orders.locked(order):
        reversals.reverse(order, kind=Kind.REFUND, actor=actor, reason=reason)
    return order


def _require_charged(order: Order) -> None:
    """Steam may know of a charge that the sweep has yet to hear of."""
    if not (order.is_refundable or order.is_reversed or order.status == Order.Status.FINALIZING):
        raise NotRefundable(f"{order} was never paid")


def _return_money(order: Order) -> None:
    try:
        microtxn.refund_txn(orderid=order.pk, sandbox=order.is_sandbox)
    except (OutcomeUnknown, TxnRefused) as failure:
        # A refusal, too, may only mean that the money has gone back already.
        try:
            status = microtxn.query_txn(orderid=order.pk, sandbox=order.is_sandbox).status
        except SteamError:
            raise failure from None
        if status != Status.REFUNDED:
            raise

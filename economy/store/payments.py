"""Charging for an approved order, when the player is back from Steam's approval page."""

from dataclasses import replace

from economy.base import clock
from economy.base.errors import Busy
from economy.ledger.actors import Actor
from economy.steam import microtxn
from economy.steam.microtxn import ErrorCode, Status, Txn, TxnRefused
from economy.steam.transport import OutcomeUnknown, SteamError
from economy.store import deliveries, errors, orders, pauses, quotes, settlement
from economy.store.models import Order

# After these the payment may have gone through, or still may.
_INCONCLUSIVE = (ErrorCode.ALREADY_COMMITTED, ErrorCode.NOT_APPROVED, ErrorCode.ANOTHER_PENDING)
_REFUSAL_BY_STATUS: dict[str, type[errors.PurchaseRefused]] = {
    Order.Status.STARTING: errors.NotApproved,
    Order.Status.AWAITING_APPROVAL: errors.NotApproved,
    Order.Status.FINALIZING: errors.OrderPending,
    Order.Status.HELD: errors.OrderHeld,
    Order.Status.REFUNDED: errors.OrderReversed,
    Order.Status.CHARGED_BACK: errors.OrderReversed,
}


def finalize_order(order: Order, actor: Actor) -> None:
    """Charge and deliver, once however often it is asked. Returning means that it is delivered."""
    if order.status == Order.Status.AWAITING_APPROVAL:
        _note_return(order)
    if order.status == Order.Status.FINALIZING:
        try:
            carry_on(order, query(order), actor)
        except (SteamError, Busy) as failure:  # Steam may have charged, so it is no refusal
            orders.note_problem(order, failure)
    if refusal := refusal_for(order):
        raise refusal


def refusal_for(order: Order) -> errors.PurchaseRefused | None:
    """Why the player does not have the order's goods."""
    if order.is_delivered:
        return None
    closed_by = errors.with_code(order.failure_code)
    return _REFUSAL_BY_STATUS.get(order.status, closed_by)(order.problem)


def query(order: Order) -> Txn:
    return microtxn.query_txn(orderid=order.pk, sandbox=order.is_sandbox)


def carry_on(order: Order, txn: Txn, actor: Actor) -> None:
    """Take the next step for an order that is being paid, given Steam's record of it."""
    if txn.status == Status.INIT:
        with orders.locked(order):
            if order.status == Order.Status.FINALIZING:
                orders.await_approval(order)
    elif txn.status != Status.APPROVED:
        settlement.settle(order, txn, actor)
    elif _may_charge(order, txn):
        _charge(order, txn, actor)


def _note_return(order: Order) -> None:
    """Committed before Steam is called, so that the sweep finishes what a crash interrupts."""
    with orders.locked(order) as buyer:
        if order.status != Order.Status.AWAITING_APPROVAL:
            return
        lines = list(order.lines.select_related("itemdef"))
        try:
            deliveries.require_deliverable(order, lines, buyer)
            quotes.require_as_ordered(lines)
        except errors.PurchaseRefused as refusal:
            orders.close_unpaid(order, refusal)
        else:
            _mark_finalizing(order)


def _mark_finalizing(order: Order) -> None:
    if order.status != Order.Status.FINALIZING:
        check_at = clock.now() + orders.SHORTEST_PAUSE
        orders.update(order, status=Order.Status.FINALIZING, check_at=check_at)


def _may_charge(order: Order, txn: Txn) -> bool:
    with orders.locked(order) as buyer:
        if difference := settlement.find_difference(order, txn):
            orders.close_unpaid(order, errors.PurchaseRefused(difference))
            orders.open_case(order, "differs", f"not charged. {difference}")
        elif orders.has_expired(order):
            orders.close_unpaid(order, errors.OrderExpired())
        elif buyer.is_frozen:
            orders.close_unpaid(order, errors.MayNotBuy("This player is frozen"))
        elif order.is_open:
            pauses.require_unpaused(order.lines.all())
            _mark_finalizing(order)  # a rival call may have seen it before it was approved
        return order.is_open


def _charge(order: Order, approved: Txn, actor: Actor) -> None:
    try:
        microtxn.finalize_txn(orderid=order.pk, sandbox=order.is_sandbox)
    except (OutcomeUnknown, TxnRefused) as failure:
        txn = query(order)
        is_paid = txn.status not in (Status.INIT, Status.APPROVED, Status.FAILED)
        if isinstance(failure, TxnRefused) and not (is_paid or failure.errorcode in _INCONCLUSIVE):
            with orders.locked(order):
                orders.close_unpaid(order, errors.from_steam(failure))
        elif txn.status == Status.APPROVED:
            raise
        else:
            settlement.settle(order, txn, actor)
    else:
        settlement.settle(order, replace(approved, status=Status.SUCCEEDED), actor)

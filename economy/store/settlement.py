"""Brings an order into line with Steam's record of it, however that record was fetched."""

from collections import Counter
from collections.abc import Iterable

from economy.base import clock
from economy.base.errors import Refusal
from economy.ledger import locks
from economy.ledger.actors import Actor
from economy.ledger.models import Kind
from economy.steam.microtxn import Status, Txn, TxnItem
from economy.store import deliveries, errors, orders, reversals
from economy.store.models import Order

_DISPUTES = {
    Status.CHARGED_BACK: "The payment was charged back",
    Status.SUSPECTED_FRAUD: "Steam reversed the payment as suspected fraud",
    Status.FRIENDLY_FRAUD: "Steam reversed the payment as friendly fraud",
}
_REVERSED = (Status.REFUNDED, *_DISPUTES)
_UNPAID = (Status.INIT, Status.APPROVED)


def settle(order: Order, txn: Txn, actor: Actor) -> None:
    """Safe to repeat, and with a record that is out of date: no step is ever undone."""
    with orders.locked(order):
        if txn.status in _UNPAID:
            return
        if txn.status == Status.FAILED:
            orders.close_unpaid(order, errors.Declined())
        elif _is_paid_again(order, txn):
            _report_paid_again(order)
        elif txn.status == Status.SUCCEEDED:
            _deliver_once(order, txn, actor)
        elif (txn.orderid, txn.steamid) != (order.pk, order.player_id):
            orders.open_case(order, "stranger", f"Steam has it as {txn.status} for another player")
        elif txn.status in _REVERSED:
            _reverse(order, Status(txn.status), actor)
            if txn.status in _DISPUTES and order.disputed_at is None:
                orders.update(order, disputed_at=txn.updated_at)
        elif txn.status == Status.PARTIAL_REFUND:
            _deliver_once(order, txn, actor)
            _reverse_lines(order, txn, actor)
        else:
            orders.open_case(order, "status", f"Steam gives it the unknown status {txn.status}")


def is_news(order: Order, txn: Txn) -> bool:
    """Lets a report's many settled orders pass without a lock."""
    if txn.status == Status.SUCCEEDED:
        return _is_paid_again(order, txn) or not (order.is_delivered or order.is_reversed)
    if txn.status == Status.FAILED:
        return order.is_open
    if txn.status in _DISPUTES:
        return order.status != Order.Status.CHARGED_BACK
    return txn.status not in _UNPAID and not order.is_reversed


def find_difference(order: Order, txn: Txn) -> str:
    """How Steam's record differs from the order; empty if it does not."""
    if (txn.orderid, txn.steamid) != (order.pk, order.player_id):
        return f"Steam has order {txn.orderid} of player {txn.steamid}"
    if txn.currency not in (order.currency, order.wallet_currency or order.currency):
        return f"Steam has it in {txn.currency}, not {order.currency}"
    lines = list(order.lines.all())
    if _units(txn.items) != {line.itemid: line.quantity for line in lines}:
        return "Steam has other items or quantities"
    if txn.currency != order.currency:
        # Steam converted the price at a rate of its own, so only its id can vouch for the amount.
        return "" if txn.transid == order.transid else f"Steam has it as transaction {txn.transid}"
    for line in lines:
        items = [item for item in txn.items if item.itemid == line.itemid]
        amount, vat = sum(item.amount for item in items), sum(item.vat for item in items)
        # Tax is part of the price in some countries, and comes on top in others.
        if line.amount not in (amount, amount + vat):
            return f"Steam has {amount} for item {line.itemid}, not {line.amount}"
    return ""


def _units(items: Iterable[TxnItem]) -> dict[int, int]:
    """By itemid, since Steam may show one line as several rows."""
    units = Counter[int]()
    for item in items:
        units[item.itemid] += item.quantity
    return dict(units)


def _is_paid_again(order: Order, txn: Txn) -> bool:
    """The row of the first payment can be read again too, but it is older than the chargeback."""
    if (txn.status, order.status) != (Status.SUCCEEDED, Order.Status.CHARGED_BACK):
        return False
    return not order.is_sandbox and txn.updated_at >= (order.disputed_at or order.changed_at)


def _report_paid_again(order: Order) -> None:
    summary = (
        "charged back, and Steam has since reported it as paid. The player has paid for goods "
        "that were taken back: give them again, or forgive the debt that stands for them"
    )
    orders.open_case(order, "paid again", summary)


def _deliver_once(order: Order, txn: Txn, actor: Actor) -> None:
    """Steam has the money, so even an order that was given up on is delivered."""
    if order.is_delivered or order.is_reversed:
        return
    problem = find_difference(order, txn)
    if not problem:
        try:
            with locks.savepoint():
                deliveries.deliver(order, actor)
        except Refusal as refusal:
            problem = str(refusal)
    if problem:
        retry_at = order.check_at or clock.now()
        orders.update(order, status=Order.Status.HELD, problem=problem, check_at=retry_at)
        orders.open_case(order, "held", f"paid, and not delivered. {problem}")
    else:
        check_at = order.check_at if order.refund_reason else None
        orders.update(order, status=Order.Status.DELIVERED, problem="", check_at=check_at)


def _reverse(order: Order, status: Status, actor: Actor, itemids: set[int] | None = None) -> None:
    kind, reason = Kind.REFUND, "Steam refunded the payment"
    if status in _DISPUTES:
        kind, reason = Kind.CHARGEBACK, _DISPUTES[status]
    reversals.reverse(order, kind=kind, actor=actor, reason=reason, itemids=itemids)


def _reverse_lines(order: Order, txn: Txn, actor: Actor) -> None:
    if not order.is_delivered:
        return
    quantities = dict(order.lines.values_list("itemid", "quantity"))
    reversed_items = [item for item in txn.items if item.status in _REVERSED]
    units = _units(reversed_items)
    whole = [item for item in reversed_items if quantities.get(item.itemid) == units[item.itemid]]
    for status in dict.fromkeys(item.status for item in whole):
        itemids = {item.itemid for item in whole if item.status == status}
        _reverse(order, Status(status), actor, itemids)
    if not whole or whole != reversed_items:
        orders.open_case(order, "part", "Steam refunded a part of it that is not a whole line")

"""Support takes a suspect order's goods back, and leaves its payment with Steam.

That is the order's one remedy, so a chargeback or a refund that follows takes nothing more.
"""

from datetime import timedelta

from django.db.models import QuerySet

from economy.base import clock
from economy.base.errors import Refusal
from economy.base.parsing import parse_reason
from economy.ledger.actors import Actor
from economy.ledger.debt_limit import allowances
from economy.ledger.models import Kind
from economy.store import orders, refunds, reversals
from economy.store.models import Order, OrderLine

RECENT = timedelta(days=180)  # a bank can take months to charge a payment back


class NothingToTakeBack(Refusal):
    code = "nothing_to_take_back"


def take_back(*, orderid: int, actor: Actor, reason: str, may_mint: bool) -> list[int]:
    """What is gone becomes debt. Return the ids of the postings."""
    order, reason = orders.get_order(orderid), parse_reason(reason)
    with orders.locked(order):
        if order.refund_reason:
            raise refunds.RefundPending
        lines = list(order.lines.all())
        taken = reversals.take_goods(order, lines, kind=Kind.ROLLBACK, actor=actor, reason=reason)
        if not taken.posting_ids:
            raise NothingToTakeBack(f"{order} has nothing left to take back")
        if not may_mint:
            allowances.spend(actor, taken.most_debt)
        return taken.posting_ids


def preview(orderid: int) -> reversals.Taken:
    """What a take-back or a refund would come to now."""
    order = orders.get_order(orderid)
    with orders.locked(order):
        return reversals.rehearse(order)


def recent_top_ups(steamid: int) -> QuerySet[OrderLine]:
    """Those that can still be taken back, newest first."""
    standing = OrderLine.objects.filter(
        order__player=steamid,
        order__status__in=(Order.Status.DELIVERED, Order.Status.PARTLY_REFUNDED),
        itemdef=None,
        reversal=None,
        delivery__created_at__gt=clock.now() - RECENT,
    )
    return standing.select_related("order").order_by("-order")

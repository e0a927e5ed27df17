"""A buyer can see what a generator gave and ask for a refund, which Steam's rules must allow."""

from economy.ledger.models import Case
from economy.store import orders
from economy.store.models import Order

_EVENT = "rerolls"


def watch(order: Order) -> None:
    """Call once a locked order is refunded. From a player's second such refund, a case is open."""
    refunded = Order.objects.filter(
        player=order.player_id,
        is_sandbox=False,
        status__in=(Order.Status.REFUNDED, Order.Status.PARTLY_REFUNDED),
        lines__is_random=True,
        lines__delivery__isnull=False,
        lines__reversed_at__isnull=False,
    )
    orderids = sorted(set(refunded.values_list("pk", flat=True)))
    if len(orderids) < 2 or order.pk not in orderids:
        return
    open_cases = Case.objects.filter(player=order.player_id, closed_at=None)
    if not open_cases.filter(key__endswith=f":{_EVENT}").exists():
        summary = (
            f"this player has had {len(orderids)} refunds of bundles with random contents, each "
            "after seeing the roll. Selling a crate instead puts an end to that"
        )
        orders.open_case(order, _EVENT, summary, refunded=", ".join(map(str, orderids)))

"""Changing and cancelling a buy order as a page showed it."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from economy.ledger import locks
from offers import buy_orders, errors
from offers.buy_orders import Placement
from offers.models import BuyOrder
from offers.stale_forms.shown import Shown


class Outcome(NamedTuple):
    filled: int  # units bought since the page was drawn
    placement: Placement | None  # None if the order has ended


@locks.transaction()
def update(
    *,
    buyer: int,
    itemdefid: int,
    price: int,
    quantity: int,
    shown: Shown | None,
    tags: Sequence[str] | None = None,
) -> Outcome:
    """What has filled since counts toward `quantity`. If that meets it, the order ends."""
    buy_orders.lock_for_bid(buyer, itemdefid, price, quantity, tags)
    now = Shown.of_order(_get(buyer, itemdefid, shown))
    before = shown or now
    if not before.has_only_shrunk_to(now):
        raise errors.BuyOrderChanged
    filled = before.units - now.units
    if filled >= quantity:
        buy_orders.cancel(buyer=buyer, itemdefid=itemdefid)
        return Outcome(filled, None)
    rest = quantity - filled
    placement = buy_orders.update(
        buyer=buyer, itemdefid=itemdefid, price=price, quantity=rest, tags=tags
    )
    return Outcome(filled, placement)


@locks.transaction()
def cancel(*, buyer: int, itemdefid: int, shown: Shown | None) -> Outcome:
    """What is left of the order that was shown ends, whatever its price has become."""
    locks.lock_player(buyer)
    now = Shown.of_order(_get(buyer, itemdefid, shown))
    buy_orders.cancel(buyer=buyer, itemdefid=itemdefid)
    return Outcome(shown.units - now.units if shown and shown.has_only_shrunk_to(now) else 0, None)


def _get(buyer: int, itemdefid: int, shown: Shown | None) -> BuyOrder:
    order = buy_orders.get(buyer, itemdefid)
    if shown and shown.id != order.pk:
        raise errors.BuyOrderChanged(_("That buy order has ended, and your newer one still stands"))
    return order

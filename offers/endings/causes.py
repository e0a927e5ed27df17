"""Ending listings and buy orders for a cause, and telling their players, who are locked.

The trigger `listing_follows_asset` tells of a listing that ends with its asset. Its cause is
`changed`, `locked`, or the kind of the posting that took the last units.
"""

from enum import StrEnum

from economy.ledger.actors import Actor
from economy.players.models import Notification
from offers import book, buy_orders, listings
from offers.models import BuyOrder, Listing


class Cause(StrEnum):
    CHANGED = "changed"
    LOCKED = "locked"
    FROZEN = "frozen"
    WITHDRAWN = "withdrawn"
    DEBT = "debt"


def end_listings(ending: list[Listing], cause: Cause) -> None:
    Notification.objects.bulk_create(
        _notice(each.seller_id, Notification.Kind.LISTING_ENDED, each, cause) for each in ending
    )
    listings.end_listings(ending)


def end_buy_orders(ending: list[BuyOrder], cause: Cause, actor: Actor) -> None:
    Notification.objects.bulk_create(
        _notice(each.buyer_id, Notification.Kind.ORDER_ENDED, each, cause) for each in ending
    )
    for order in ending:
        buy_orders.end(order, actor)


def end_buy_orders_of(steamid: int, actor: Actor, cause: Cause = Cause.DEBT) -> None:
    end_buy_orders(list(book.open_buy_orders().filter(buyer=steamid).order_by("pk")), cause, actor)


def _notice(steamid: int, kind: str, ended: Listing | BuyOrder, cause: Cause) -> Notification:
    terms = {"itemdefid": ended.itemdef_id, "price": ended.price, "quantity": ended.quantity}
    return Notification(player_id=steamid, kind=kind, facts=terms | {"cause": cause})

"""Ending listings and buy orders for a cause, and telling their players, who are locked.

The trigger `listing_follows_asset` tells of a listing that ends with its asset. Its cause is
`changed`, `locked`, or the kind of the posting that took the last units.
"""

from enum import StrEnum

from economy.ledger.actors import Actor
from economy.players.models import Notification
from offers import book, buy_orders, listings, validity
from offers.models import BuyOrder, Listing, Offer


class Cause(StrEnum):
    CHANGED = "changed"
    LOCKED = "locked"
    FROZEN = "frozen"
    WITHDRAWN = "withdrawn"
    DEBT = "debt"
    TRADE_BAN = "trade_ban"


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


def withdraw_player(steamid: int, actor: Actor, cause: Cause) -> None:
    """End all that the player has on the market."""
    sent = Offer.objects.filter(buyer=steamid, status=Offer.Status.ACTIVE)
    offer_ids = list(sent.values_list("pk", flat=True))
    validity.close_invalid(offer_ids)
    validity.close(offer_ids, Offer.Status.REMOVED)
    end_listings(list(Listing.objects.filter(seller=steamid, quantity__gt=0)), cause)
    end_buy_orders_of(steamid, actor, cause)


def _notice(steamid: int, kind: str, ended: Listing | BuyOrder, cause: Cause) -> Notification:
    terms = {"itemdefid": ended.itemdef_id, "price": ended.price, "quantity": ended.quantity}
    return Notification(player_id=steamid, kind=kind, facts=terms | {"cause": cause})

"""Ending listings and buy orders for a cause. Their players are locked."""

from enum import StrEnum

from economy.ledger.actors import Actor
from offers import book, buy_orders, listings
from offers.models import BuyOrder, Listing


class Cause(StrEnum):
    FROZEN = "frozen"
    WITHDRAWN = "withdrawn"
    DEBT = "debt"


def end_listings(ending: list[Listing], cause: Cause) -> None:
    listings.end_listings(ending)


def end_buy_orders(ending: list[BuyOrder], cause: Cause, actor: Actor) -> None:
    for order in ending:
        buy_orders.end(order, actor)


def end_buy_orders_of(steamid: int, actor: Actor, cause: Cause = Cause.DEBT) -> None:
    end_buy_orders(list(book.open_buy_orders().filter(buyer=steamid).order_by("pk")), cause, actor)

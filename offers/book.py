"""An item's order book, in the order that it trades: best price, then oldest."""

from typing import TypeVar

from django.db.models import QuerySet

from offers import market_items
from offers.errors import ItemNotAvailable
from offers.models import BuyOrder, Listing

Resting = TypeVar("Resting", Listing, BuyOrder)
_PAGE = 200


def open_listings() -> QuerySet[Listing]:
    return Listing.objects.filter(market_items.OF_ONE, quantity__gt=0)


def open_buy_orders() -> QuerySet[BuyOrder]:
    return BuyOrder.objects.filter(quantity__gt=0)


def listings_of(itemdefid: int, *, seller: int | None = None) -> QuerySet[Listing]:
    queue = open_listings().filter(itemdef=itemdefid).order_by("price", "listed_at", "pk")
    return queue if seller is None else queue.filter(seller=seller)


def buy_orders_of(itemdefid: int) -> QuerySet[BuyOrder]:
    return open_buy_orders().filter(itemdef=itemdefid).order_by("-price", "placed_at", "pk")


def get_listing(asset_id: int) -> Listing:
    listing = open_listings().filter(asset=asset_id).select_related("asset").first()
    if listing is None:
        raise ItemNotAvailable
    return listing


def sellers_of(asset_id: int) -> list[int]:
    """Whom to lock before reading a listing: nobody, or the one seller that an asset ever has."""
    return list(Listing.objects.filter(asset=asset_id).values_list("seller", flat=True)[:1])


def first_units(queue: QuerySet[Resting], units: int) -> list[Resting]:
    """As much of the front of a queue as it takes to cover `units`."""
    front: list[Resting] = []
    while units > 0 and (page := list(queue[len(front) : len(front) + min(units, _PAGE)])):
        for resting in page:
            if units > 0:
                front.append(resting)
                units -= resting.quantity
    return front

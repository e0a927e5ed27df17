"""An item's order book, in the order that it trades: best price, then oldest."""

from collections.abc import Sequence
from typing import Any, TypeVar

from django.db.models import QuerySet

from economy.base import clock
from economy.base.sql import Statement
from economy.ledger import assets
from offers import market_items
from offers.errors import ItemNotAvailable, ListingReplaced
from offers.models import BuyOrder, Listing
from offers.protection import guard

Resting = TypeVar("Resting", Listing, BuyOrder)
_PAGE = 200

_TERMS = ("id", "seller_id", "itemdef_id", "price", "quantity", "listed_at")
_OPEN = f"""{", ".join(f"listing.{name}" for name in _TERMS)}, {assets.COLUMNS}
    FROM offers_listing AS listing JOIN ledger_asset AS asset ON asset.id = asset_id
    JOIN catalog_itemdef AS itemdef ON itemdef.id = listing.itemdef_id
    WHERE asset_id = %(asset)s AND listing.quantity > 0 AND {market_items.OF_ONE_SQL}"""
_OPEN_LISTING = Statement("open_listing", f"SELECT {_OPEN}")
_LISTING_TO_BUY = Statement("listing_to_buy", f"SELECT {guard.columns_for('%(buyer)s')}, {_OPEN}")
_SELLER = Statement(
    "seller_of_asset", "SELECT seller_id FROM offers_listing WHERE asset_id = %(asset)s LIMIT 1"
)


def open_listings() -> QuerySet[Listing]:
    return Listing.objects.filter(market_items.OF_ONE, quantity__gt=0)


def open_buy_orders() -> QuerySet[BuyOrder]:
    return BuyOrder.objects.filter(quantity__gt=0)


def listings_of(itemdefid: int, *, seller: int | None = None) -> QuerySet[Listing]:
    queue = open_listings().filter(itemdef=itemdefid).order_by("price", "listed_at", "pk")
    return queue if seller is None else queue.filter(seller=seller)


def buy_orders_of(itemdefid: int) -> QuerySet[BuyOrder]:
    return open_buy_orders().filter(itemdef=itemdefid).order_by("-price", "placed_at", "pk")


def buy_orders_for(itemdefid: int, tags: Sequence[str]) -> QuerySet[BuyOrder]:
    """Those that a copy with these tags of its own could be sold to."""
    return buy_orders_of(itemdefid).filter(tags__contained_by=list(tags))


def get_listing(asset_id: int, listing_id: int | None = None) -> Listing:
    """An asset can be changed and listed again under its id, but a listing's item is fixed."""
    return _listing_in(_OPEN_LISTING.first(asset=asset_id), listing_id)


def get_listing_to_buy(
    buyer: int, asset_id: int, listing_id: int | None = None
) -> tuple[Listing, guard.Precedent]:
    row = _LISTING_TO_BUY.first(asset=asset_id, buyer=buyer, now=clock.now())
    return _listing_in(row, listing_id), guard.Precedent.from_row(row)


def _listing_in(row: Any, listing_id: int | None) -> Listing:
    if row is None:
        raise ItemNotAvailable
    if listing_id not in (None, row.id):
        raise ListingReplaced
    terms = {name: getattr(row, name) for name in _TERMS}
    return Listing(asset=assets.from_row(row), **terms)


def sellers_of(asset_id: int) -> list[int]:
    """Whom to lock before reading a listing: nobody, or the one seller that an asset ever has."""
    return [row.seller_id for row in _SELLER.run(asset=asset_id)]


def first_units(queue: QuerySet[Resting], units: int) -> list[Resting]:
    """As much of the front of a queue as it takes to cover `units`."""
    front: list[Resting] = []
    while units > 0 and (page := list(queue[len(front) : len(front) + min(units, _PAGE)])):
        for resting in page:
            if units > 0:
                front.append(resting)
                units -= resting.quantity
    return front

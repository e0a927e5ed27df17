"""An item's order book, in the order that it trades: best price, then oldest."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple, TypeVar

from django.db.models import Exists, OuterRef, QuerySet, Sum

from economy.base import clock
from economy.base.sql import Statement
from economy.ledger import assets
from economy.ledger.models import Asset
from offers import market_items
from offers.errors import ItemNotAvailable, ListingReplaced
from offers.models import BuyOrder, Listing
from offers.protection import guard

Resting = TypeVar("Resting", Listing, BuyOrder)
_PAGE = 200


class _ListingRow(NamedTuple):
    id: int
    seller_id: int
    itemdef_id: int
    price: int
    quantity: int
    listed_at: datetime
    asset: Asset


class _RowToBuy(NamedTuple):
    precedent: guard.PrecedentRow
    listing: _ListingRow


_OPEN = f"""listing.id, listing.seller_id, listing.itemdef_id, listing.price, listing.quantity,
        listing.listed_at, {assets.COLUMNS}
    FROM offers_listing AS listing JOIN ledger_asset AS asset ON asset.id = asset_id
    JOIN catalog_itemdef AS itemdef ON itemdef.id = listing.itemdef_id
    WHERE asset_id = %(asset)s AND listing.quantity > 0 AND {market_items.OF_ONE_SQL}"""
_OPEN_LISTING = Statement("open_listing", f"SELECT {_OPEN}", row=_ListingRow)
_LISTING_TO_BUY = Statement(
    "listing_to_buy", f"SELECT {guard.columns_for('%(buyer)s')}, {_OPEN}", row=_RowToBuy
)
_SELLER = Statement(
    "seller_of_asset",
    "SELECT seller_id FROM offers_listing WHERE asset_id = %(asset)s LIMIT 1",
    row=int,
)


def open_listings() -> QuerySet[Listing]:
    return Listing.objects.filter(market_items.OF_ONE, quantity__gt=0)


def is_listed() -> Exists:
    """A condition for assets."""
    return Exists(open_listings().filter(asset=OuterRef("pk")))


def units_listed(asset_ids: Sequence[int]) -> dict[int, int]:
    """Of these stacks, by itemdefid."""
    listed = open_listings().filter(asset__in=asset_ids)
    return dict(listed.values_list("itemdef").annotate(Sum("quantity")))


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
    if row is None:
        raise ItemNotAvailable
    return _listing_in(row.listing, listing_id), guard.Precedent.from_row(row.precedent)


def _listing_in(row: _ListingRow | None, listing_id: int | None) -> Listing:
    if row is None:
        raise ItemNotAvailable
    if listing_id not in (None, row.id):
        raise ListingReplaced
    return Listing(**row._asdict())


def sellers_of(asset_id: int) -> list[int]:
    """Whom to lock before reading a listing: nobody, or the one seller that an asset ever has."""
    return _SELLER.run(asset=asset_id)


def first_units(queue: QuerySet[Resting], units: int) -> list[Resting]:
    """As much of the front of a queue as it takes to cover `units`."""
    front: list[Resting] = []
    while units > 0 and (page := list(queue[len(front) : len(front) + min(units, _PAGE)])):
        for resting in page:
            if units > 0:
                front.append(resting)
                units -= resting.quantity
    return front

"""The market as a visitor sees it. Nothing here reads more than the front of an order book."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

import orjson
from django.db.models import OuterRef, Subquery
from django.db.models.expressions import RawSQL

from economy.base import folding
from economy.base.parsing import INT64_MAX
from economy.base.selecting import columns_of
from economy.base.sql import Statement
from economy.catalog.models import ItemDef
from economy.inventory.properties import is_private
from offers import book, market_items, paging
from offers.errors import ItemNotAvailable
from offers.models import BuyOrder, Listing, Sale
from offers.paging import Page
from offers.protection import guard, usual_prices
from offers.protection.usual_prices import VOTES_OF_ITEM
from offers.search import queries
from offers.search.filters import Filters as Filters
from offers.search.filters import Sort as Sort
from offers.search.filters import by_category

CARDS_PER_PAGE = 24
MOST_RESTING_COUNTED = 200  # listings or buy orders behind one number

_LISTINGS = Listing.objects.filter(itemdef=OuterRef("pk"), quantity__gt=0)
_BIDS = BuyOrder.objects.filter(itemdef=OuterRef("pk"), quantity__gt=0, tags=[])
_SALES = Sale.objects.filter(itemdef=OuterRef("pk"), reversal=None).order_by("-created_at")
_LOWEST_PRICE = Subquery(_LISTINGS.order_by("price").values("price")[:1])
_LAST_SOLD_AT = Subquery(_SALES.values("created_at")[:1])
_RECENT_PRICE = RawSQL(usual_prices.recent_price_sql("catalog_itemdef.id", fewest=3), ())


@dataclass(frozen=True)
class Units:
    """A number of units, shown as `1,250`, or as `1,250+` if the counting stopped early."""

    count: int = 0
    is_capped: bool = False

    def __bool__(self) -> bool:
        return self.count > 0

    def __str__(self) -> str:
        return f"{self.count:,}{'+' if self.is_capped else ''}"


class Card(NamedTuple):
    itemdef: ItemDef
    lowest_price: int | None
    for_sale: Units


class TagCount(NamedTuple):
    tag: str
    value: str
    items: int


class Facet(NamedTuple):
    category: str
    tags: list[TagCount]


class Tier(NamedTuple):
    price: int
    units: Units
    is_rest: bool  # it also holds every worse price


class Quote(NamedTuple):
    itemdefid: int
    lowest_price: int | None
    highest_bid: int | None  # that any copy could be sold to
    last_price: int | None
    last_sold_at: datetime | None
    usual_price: int | None = None
    recent_price: int | None = None  # the median of its last sales, whoever made them

    @property
    def suggested_price(self) -> int | None:
        """The usual price or the best guess at one, kept between a believable bid and ask."""
        known = self.usual_price or self.recent_price
        ask, bid = (
            None if each and known and guard.is_far_off(each, known) else each
            for each in (self.lowest_price, self.highest_bid)
        )
        price = known or self.last_price or ask or bid
        return price and max(min(price, ask or price), bid or 0)


class _TierRow(NamedTuple):
    tier: int
    units: int
    is_capped: bool
    is_rest: bool


class _UnitsRow(NamedTuple):
    item: int
    units: int
    is_capped: bool


class _CardRow(NamedTuple):
    itemdef: ItemDef
    lowest_price: int | None
    units: int
    is_capped: bool


def _units_sql(table: str, condition: str, order: str) -> str:
    return f"""LATERAL (
        SELECT coalesce(sum(quantity), 0) AS units, count(*) = {MOST_RESTING_COUNTED} AS is_capped
        FROM (SELECT quantity FROM {table} WHERE quantity > 0 AND {condition}
              ORDER BY price {order} LIMIT {MOST_RESTING_COUNTED}) AS front
    ) AS counted"""


def _tiers_statement(
    table: str, *, order: str, worse: str, among: str = "true"
) -> Statement[_TierRow]:
    # Each price is one index probe from the last, however many rows rest between them.
    of_item = f"itemdef_id = %(itemdef)s AND {among}"
    best = f"SELECT price FROM {table} WHERE quantity > 0 AND {of_item}"
    # The last tier has no far end, so that it takes in the rest.
    far_end = f"CASE rank WHEN %(depth)s THEN {0 if worse == '<' else INT64_MAX} ELSE tier END"
    in_tier = f"{of_item} AND price {worse}= tier AND {far_end} {worse}= price"
    return Statement(
        f"{table}_tiers",
        f"""WITH RECURSIVE tiers (tier, rank) AS (
                SELECT ({best} ORDER BY price {order} LIMIT 1), 0
                UNION ALL
                SELECT ({best} AND price {worse} tier ORDER BY price {order} LIMIT 1), rank + 1
                FROM tiers WHERE tier IS NOT NULL AND rank < %(depth)s
            )
            SELECT tier, units, is_capped, rank = %(depth)s AS is_rest
            FROM tiers, {_units_sql(table, in_tier, order)} WHERE tier IS NOT NULL ORDER BY rank""",
        row=_TierRow,
    )


_ASK_TIERS = _tiers_statement("offers_listing", order="ASC", worse=">")
_BID_TIERS = _tiers_statement(
    "offers_buyorder", order="DESC", worse="<", among="tags <@ %(tags)s::text[]"
)
_FOR_SALE = Statement(
    "units_for_sale",
    f"""SELECT item, units, is_capped FROM unnest(%(itemdefids)s::bigint[]) AS item,
        {_units_sql("offers_listing", "itemdef_id = item", "ASC")}""",
    row=_UnitsRow,
)
_CARDS = Statement(
    "market_cards",
    f"""SELECT {columns_of(ItemDef, "itemdef")},
            (SELECT min(price) FROM offers_listing WHERE itemdef_id = item AND quantity > 0)
                AS lowest_price, units, is_capped
        FROM unnest(%(itemdefids)s::bigint[]) WITH ORDINALITY AS found (item, place)
        JOIN catalog_itemdef AS itemdef ON itemdef.id = item AND {market_items.OF_ONE_SQL},
        {_units_sql("offers_listing", "itemdef_id = item", "ASC")} ORDER BY place""",
    row=_CardRow,
)


def get_listing(listing_id: int) -> Listing:
    listing = book.open_listings().filter(pk=listing_id).select_related("asset", "itemdef").first()
    if listing is None:
        raise ItemNotAvailable
    return listing


def cards(
    filters: Filters, *, sort: str = Sort.FOR_SALE, page: int = 0, count: int = CARDS_PER_PAGE
) -> Page[Card]:
    found = queries.find(filters, sort=sort, page=page, count=count)
    # The search only chooses the items. What a card says is read afresh.
    rows = _CARDS.run(itemdefids=found.rows)
    shown = [Card(row.itemdef, row.lowest_price, Units(row.units, row.is_capped)) for row in rows]
    return Page(shown, found.has_next)


def count_cards(filters: Filters, *, most: int | None = None) -> int:
    return queries.count(filters, most=most)


def tag_facets() -> list[Facet]:
    """The tags of the market's items, by category, each with how many items have it."""
    counts = queries.tag_counts()
    return [
        Facet(category, [TagCount(tag, tag.partition(":")[2], counts[tag]) for tag in tags])
        for category, tags in by_category(sorted(counts, key=folding.sort_key)).items()
    ]


def units_for_sale(itemdefids: list[int]) -> dict[int, Units]:
    rows = _FOR_SALE.run(itemdefids=itemdefids)
    return {row.item: Units(row.units, row.is_capped) for row in rows}


def quotes(itemdefids: Sequence[int]) -> dict[int, Quote]:
    """The best prices, the last sale and the usual price of those that are market items."""
    rows = market_items.select().filter(pk__in=itemdefids).order_by("pk")
    highest_bid = Subquery(_BIDS.order_by("-price").values("price")[:1])
    last_price = Subquery(_SALES.values("price")[:1])
    columns = rows.values_list(
        "pk", _LOWEST_PRICE, highest_bid, last_price, _LAST_SOLD_AT, VOTES_OF_ITEM, _RECENT_PRICE
    )
    return {
        row[0]: Quote._make([*row, usual_prices.from_text(votes), recent])
        for *row, votes, recent in columns
    }


def listings(
    itemdefid: int, *, seller: int | None = None, page: int = 0, count: int = 10
) -> Page[Listing]:
    """In the order that they sell, each with its asset and its seller."""
    queue = book.listings_of(itemdefid, seller=seller).select_related("asset", "seller")
    return paging.page_of(queue, page=page, count=count)


def shown_properties(properties: Mapping[str, Any]) -> dict[str, str]:
    """An asset's dynamic properties as text, less the private ones."""
    return {
        name: value if isinstance(value, str) else orjson.dumps(value).decode()
        for name, value in sorted(properties.items())
        if not is_private(name)
    }


def ask_tiers(itemdefid: int, *, depth: int = 5) -> list[Tier]:
    """Units for sale at each of the `depth` lowest prices, then one tier for the rest."""
    return _tiers(_ASK_TIERS, itemdefid, depth)


def bid_tiers(itemdefid: int, *, depth: int = 5, tags: Sequence[str] = ()) -> list[Tier]:
    """As `ask_tiers`, from the highest of the bids that fit a copy with these tags."""
    return _tiers(_BID_TIERS, itemdefid, depth, tags=list(tags))


def recent_sales(itemdefid: int, *, count: int = 10) -> list[Sale]:
    standing = Sale.objects.filter(itemdef=itemdefid, reversal=None)
    return list(standing.order_by("-created_at", "-pk")[:count])


def latest_sales(*, count: int) -> list[Sale]:
    """Of the whole market, each with its item. The newest ids are the newest sales."""
    shown = Sale.objects.filter(market_items.OF_ONE, reversal=None)
    return list(shown.select_related("itemdef").order_by("-pk")[:count])


def _tiers(statement: Statement[_TierRow], itemdefid: int, depth: int, **more: Any) -> list[Tier]:
    rows = statement.run(itemdef=itemdefid, depth=depth, **more)
    return [Tier(row.tier, Units(row.units, row.is_capped), row.is_rest) for row in rows]

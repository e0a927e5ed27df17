from collections.abc import Sequence
from typing import TypedDict

from economy.base import clock
from economy.base.errors import NotFound
from economy.catalog import prices
from offers import market_items, price_history, summaries
from offers.api import fields
from offers.api.routing import Call, Routes
from offers.price_history import Period
from offers.summaries import Quote

routes = Routes("Prices")
MOST_ITEMS_PRICED = 100
_BY_WEEK = ("5Y", "ALL")


class LastSale(TypedDict):
    price: int
    date: int


class Pricing(TypedDict):
    lowest_sale_price: int | None
    lowest_buy_order: int | None
    steam_price: int | None
    suggested_price: int | None
    last_sale: LastSale | None


class _Priced(TypedDict):
    item_id: int
    last_updated: str
    pricing: Pricing


class PricedItem(_Priced):
    cached: bool


class BulkRow(_Priced):
    from_cache: bool


class PricedItems(TypedDict):
    total_items: int
    cached_items: int
    refreshed_items: int
    items: list[BulkRow]


class Point(TypedDict):
    date: str
    price: int
    nb: int
    first_date: str
    week: str
    total_price: int
    total_nb: int


class Graph(TypedDict):
    values: list[Point]


class Tier(TypedDict):
    count: int
    price: int


class Tiers(TypedDict):
    informations: dict[str, Tier]


@routes.get(
    "/item/pricing/bulk",
    itemdefids=fields.id_list("items", "Itemdefids", most_ids=MOST_ITEMS_PRICED),
)
def bulk_pricing(call: Call, itemdefids: list[int]) -> PricedItems:
    """Get the prices of many items

    In the order asked for. An id that is not a market item is left out.
    """
    rows: list[BulkRow] = [{**each, "from_cache": False} for each in _priced(itemdefids)]
    return {
        "total_items": len(rows),
        "cached_items": 0,
        "refreshed_items": len(rows),
        "items": rows,
    }


@routes.get("/item/pricing/{item}", itemdefid=fields.ITEM)
def pricing(call: Call, itemdefid: int) -> PricedItem:
    """Get an item's prices

    They are live. `lowest_buy_order` is, despite its name, the highest bid. `steam_price` is the
    store's, in US cents. `suggested_price` is the usual price, a median of recent sales, kept
    between the bid and the ask unless they are far from it.
    """
    found = _priced([itemdefid])
    if not found:
        raise NotFound("Item not found")
    return {**found[0], "cached": False}


@routes.get(
    "/item/salesGraph/{item}",
    itemdefid=fields.ITEM,
    period=fields.choice("period", "How far back", fields.DAYS_IN, default="1M"),
)
def sales_graph(call: Call, itemdefid: int, period: str) -> Graph:
    """Get an item's price history

    A point for each UTC day that had sales, oldest first; for 5Y and ALL, each week from Monday.
    `price` is the average, `nb` and `total_nb` the units, and `total_price` what they sold for.
    """
    market_items.get(itemdefid)
    history = price_history.by_week if period in _BY_WEEK else price_history.by_day
    return {"values": [_point(each) for each in history(itemdefid, days=fields.DAYS_IN[period])]}


@routes.get(
    "/item/buyorderList/{item}",
    itemdefid=fields.ITEM,
    tags=fields.tag_list("Also count the bids that require only tags among these"),
    is_open=True,
)
def buy_order_tiers(call: Call, itemdefid: int, tags: Sequence[str] = ()) -> Tiers:
    """Get the bids on an item

    The units wanted at each of the five highest prices, under "0" to "4", and the rest under
    "more".
    """
    market_items.get(itemdefid)
    return {
        "informations": {
            "more" if tier.is_rest else str(rank): {"count": tier.units.count, "price": tier.price}
            for rank, tier in enumerate(summaries.bid_tiers(itemdefid, tags=tags))
        }
    }


def _priced(itemdefids: list[int]) -> list[_Priced]:
    quotes = summaries.quotes(itemdefids)
    in_store = {
        each.itemdef.pk: each.prices["USD"].amount
        for each in prices.store_prices(quotes)
        if "USD" in each.prices
    }
    now = f"{clock.now():%Y-%m-%d %H:%M:%S}"
    return [
        {"item_id": pk, "last_updated": now, "pricing": _pricing(quotes[pk], in_store.get(pk))}
        for pk in dict.fromkeys(itemdefids)
        if pk in quotes
    ]


def _pricing(quote: Quote, store_price: int | None) -> Pricing:
    last_sale = None
    if quote.last_price is not None and quote.last_sold_at is not None:
        last_sale = LastSale(price=quote.last_price, date=int(quote.last_sold_at.timestamp()))
    return {
        "lowest_sale_price": quote.lowest_price,
        "lowest_buy_order": quote.highest_bid,
        "steam_price": store_price,
        "suggested_price": quote.suggested_price,
        "last_sale": last_sale,
    }


def _point(period: Period) -> Point:
    return {
        "date": f"{period.day} 00:00:00",
        "price": period.average_price,
        "nb": period.units,
        "first_date": str(period.day),
        "week": f"{period.day:%G%V}",
        "total_price": period.total,
        "total_nb": period.units,
    }

from datetime import datetime, timedelta
from typing import TypedDict

from django.db.models import F, OuterRef, QuerySet, Subquery

from economy.base import clock
from economy.ledger.models import Move
from offers import paging, statements
from offers.api import fields, items
from offers.api.routing import Call, Routes
from offers.models import Sale
from offers.statements import Line

routes = Routes("Histories")
_ROWS = 50
_FILTERS = {
    "page": fields.PAGE,
    "period": fields.choice(
        "range", "How far back", fields.DAYS_IN, default="ALL", aliases=("timeRange",)
    ),
    "search": fields.SEARCH,
}


class SaleRow(items.Item, items.Copy):
    id: str
    assetid: str
    idbackpack: int
    iditem: int
    price: int
    fee: int
    count: int
    date: int
    reversed: bool
    level: int
    paint: str
    festivized: int
    inspect: str


class Sales(TypedDict):
    values: list[SaleRow]
    count: int


class LineRow(TypedDict):
    id: str
    assetid: str
    date: int
    type: str
    description: str
    iditem: int | None
    name: str
    count: int
    amount: int
    fee: int
    held: int
    debt: int
    balance: int


class Lines(TypedDict):
    values: list[LineRow]
    count: int


@routes.get(
    "/user/getSalesHistory",
    count=fields.page_size("perPage", default=_ROWS, most=_ROWS, aliases=("perpage",)),
    **_FILTERS,
)
def sales_history(call: Call, page: int, count: int, period: str, search: str) -> Sales:
    """Get your sales

    Newest first. `price` and `fee` are per unit, and a row's `count` is its units. `reversed` marks
    a sale that support rolled back. The outer `count` stops at 1000.
    """
    sales = statements.sales_of(call.steamid, since=start_of(period), search=search)
    return _sales(sales, F("listing__asset"), page, count)


@routes.get(
    "/user/getPurchaseHistory",
    count=fields.page_size("count", default=_ROWS, most=_ROWS),
    **_FILTERS,
)
def purchase_history(call: Call, page: int, count: int, period: str, search: str) -> Sales:
    """Get your purchases

    Like your sales, with the item's new id in `assetid`. The `fee` was the seller's to pay.
    """
    sales = statements.purchases_of(call.steamid, since=start_of(period), search=search)
    delivery = Move.objects.filter(posting=OuterRef("pk"), target_asset__isnull=False)
    return _sales(sales, Subquery(delivery.values("target_asset")[:1]), page, count)


@routes.get(
    "/user/getBalanceHistory",
    "/user/getTransactionHistory",
    page=fields.PAGE,
    count=fields.page_size("limit", default=_ROWS, most=_ROWS),
)
def balance_history(call: Call, page: int, count: int) -> Lines:
    """Get your wallet's statement

    Newest first. `amount`, `held` and `debt` are changes, in cents; `balance` is what could be
    spent afterwards. The outer `count` stops at 1000.
    """
    lines = statements.wallet_page(call.steamid, page=page, count=count).rows
    return {"values": list(map(_line, lines)), "count": statements.count_wallet_lines(call.steamid)}


def start_of(period: str) -> datetime | None:
    days = fields.DAYS_IN[period]
    return None if days is None else clock.now() - timedelta(days=days)


def _sales(sales: QuerySet[Sale], asset_id: F | Subquery, page: int, count: int) -> Sales:
    rows = paging.page_of(sales.annotate(own_asset_id=asset_id), page=page, count=count).rows
    values = [_sale(sale, sale.own_asset_id) for sale in rows]
    return {"values": values, "count": paging.capped_count(sales)}


def _sale(sale: Sale, asset_id: int) -> SaleRow:
    item, copy, traits = items.look_of_asset(sale.listing.asset, sale.itemdef)
    return {
        "id": str(sale.pk),
        "assetid": str(asset_id),
        "idbackpack": sale.listing_id,
        "iditem": sale.itemdef_id,
        "price": sale.price,
        "fee": sale.fee,
        "count": sale.quantity,
        "date": int(sale.created_at.timestamp()),
        "reversed": sale.reversal_id is not None,
        **item,
        **copy,
        "level": traits.whole("level"),
        "paint": traits.text("paint"),
        "festivized": traits.is_set("festivized"),
        "inspect": "",
    }


def _line(line: Line) -> LineRow:
    return {
        "id": str(line.posting_id),
        "assetid": str(line.asset_id or ""),
        "date": int(line.created_at.timestamp()),
        "type": line.kind,
        "description": line.label,
        "iditem": line.item.pk if line.item else None,
        "name": line.item.name if line.item else "",
        "count": line.quantity,
        "amount": line.change,
        "fee": line.fee,
        "held": line.held_change,
        "debt": line.debt_change,
        "balance": line.balance,
    }

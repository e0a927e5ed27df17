from collections.abc import Sequence
from typing import TypedDict

from economy.base.errors import NotFound
from economy.inventory.trade_history import reading
from economy.players import notifications
from offers import inbox
from offers.api import fields, items
from offers.api.routes import histories
from offers.api.routing import Call, Routes
from offers.search import sellers
from offers.statistics import earnings

routes = Routes("Account")


class Unread(TypedDict):
    alertCount: int
    messagesCount: int
    offersCount: int
    tradesCount: int


class Store(TypedDict):
    steamId: str
    name: str
    image: str


class Earnings(TypedDict):
    sales: int
    count: int
    total: int
    fees: int
    net: int


class DayOfEarnings(Earnings):
    date: str


class Chart(TypedDict):
    values: list[DayOfEarnings]


@routes.get("/user/notifications")
def count_notifications(call: Call) -> Unread:
    """Count what is waiting for you

    Unread notifications, those of them that are replies from support, unread offers, and pending
    Steam trades. The first two stop at 100. Nothing is marked read.
    """
    return {
        "alertCount": notifications.count_unread(call.steamid),
        "messagesCount": notifications.count_unread_replies(call.steamid),
        "offersCount": inbox.count_unread(call.steamid),
        "tradesCount": len(reading.pending(call.steamid)),
    }


@routes.get("/user/store/{userid}", seller=fields.long_id("userid", "A Steam id"), is_open=True)
def seller_profile(call: Call, seller: int) -> Store:
    """Get a seller's name and picture

    Only of a player who has a listing or has made a sale.
    """
    player = sellers.find(seller)
    if player is None:
        raise NotFound("Store not found")
    return {"steamId": str(seller), "name": str(player), "image": items.absolute(player.avatar_url)}


@routes.get(
    "/user/getSalesInfos",
    period=fields.choice("period", "How far back", fields.DAYS_IN, default="ALL"),
)
def sales_totals(call: Call, period: str) -> Earnings:
    """Add up your sales

    `count` is their units, `total` what buyers paid, and `net` what reached you after `fees`.
    Sales that were rolled back are left out.
    """
    return _added(earnings.by_day(call.steamid, since=histories.start_of(period)))


@routes.get(
    "/user/getSalesChartInfos",
    period=fields.choice("period", "How far back", fields.DAYS_IN, default="1M"),
)
def sales_chart(call: Call, period: str) -> Chart:
    """Add up your sales by day

    As `/user/getSalesInfos`, for each UTC day that had sales, oldest first.
    """
    days = earnings.by_day(call.steamid, since=histories.start_of(period))
    return {"values": [{"date": str(each.day), **_added([each])} for each in days]}


def _added(days: Sequence[earnings.Day]) -> Earnings:
    total, fees = sum(each.total for each in days), sum(each.fees for each in days)
    return {
        "sales": sum(each.sales for each in days),
        "count": sum(each.units for each in days),
        "total": total,
        "fees": fees,
        "net": total - fees,
    }

from dataclasses import replace
from typing import TypedDict

from offers.api import fields
from offers.api.routes.offers import Message
from offers.api.routing import Call, Routes
from offers.watchlist import alerts, service

routes = Routes("Watchlist")

_ITEM = fields.whole("itemid", "The itemdefid")


class Watched(TypedDict):
    itemid: int
    price: int | None
    outbid: bool
    undercut: bool
    alerts: dict[str, int]


@routes.get("/user/watchlist")
def watchlist(call: Call) -> list[Watched]:
    """Get your watchlist

    `alerts` has those of `price_reached`, `outbid` and `undercut` that hold at present, each with
    the other player's price.
    """
    return [
        {
            "itemid": each.itemdef_id,
            "price": each.price,
            "outbid": each.when_outbid,
            "undercut": each.when_undercut,
            "alerts": {str(found.kind): found.price for found in alerts.findings_of(each)},
        }
        for each in service.kept_by(call.steamid)
    ]


@routes.post(
    "/user/watch",
    itemdefid=_ITEM,
    price=replace(fields.price("price", "Alert when it is for sale at this or less"), default=None),
    outbid=replace(fields.flag("outbid", "Alert when your buy order is outbid"), default=True),
    undercut=replace(fields.flag("undercut", "Alert when your listing is undercut"), default=True),
)
def watch(call: Call, itemdefid: int, price: int | None, outbid: bool, undercut: bool) -> Message:
    """Watch an item, or change its alerts"""
    service.watch(
        player=call.steamid,
        itemdefid=itemdefid,
        price=price,
        when_outbid=outbid,
        when_undercut=undercut,
    )
    return {"message": "Item watched"}


@routes.post("/user/unwatch", itemdefid=_ITEM)
def unwatch(call: Call, itemdefid: int) -> Message:
    """Stop watching an item"""
    service.unwatch(player=call.steamid, itemdefid=itemdefid)
    return {"message": "Item no longer watched"}

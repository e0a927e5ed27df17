from dataclasses import replace
from functools import partial
from typing import Any, Literal, TypedDict

from economy.base.errors import InvalidInput, Refusal
from economy.base.parsing import parse_int
from economy.base.wire import Parameters
from economy.ledger.postings import InsufficientFunds
from offers import buy_orders, errors, paging, pricing
from offers.api import fields, items
from offers.api.fields import Field
from offers.api.routing import Call, Routes
from offers.models import BuyOrder
from offers.tagged import bids

routes = Routes("Buy orders")
MOST_UNITS_IN_AN_UPDATE = 5000
MOST_ORDERS_IN_BULK = 100

_WORDING: dict[type[Refusal], str] = {
    InsufficientFunds: "Not enough balance",
    errors.DuplicateBuyOrder: (
        "You already have buy order on this item please remove them in your profile page!"
    ),
}
_ITEMID = fields.whole("itemid", "An itemdefid")
_VALUE = fields.price("value", "The most to pay for one unit, in cents")
_AMOUNT = fields.whole("amount", "Units wanted", least=1, most=buy_orders.MOST_UNITS)
_TAGS = Field(
    "tags",
    "Buy only copies with all these tags, each `category:value`. Left out, an order keeps its own",
    {"type": "array", "items": {"type": "string"}, "maxItems": bids.MOST_TAGS, "example": []},
    bids.parse_tags,
    default=None,
    is_addition=True,
)
_BULK_ENTRY = {
    "itemdefid": _ITEMID,
    "price": fields.whole("value", _VALUE.meaning, most=pricing.HIGHEST_PRICE),
    "quantity": fields.whole("amount", _AMOUNT.meaning, most=buy_orders.MOST_UNITS),
    "tags": _TAGS,
}


class Inserted(TypedDict):
    details: Literal["Inserted"]
    bought: int


class Removed(TypedDict):
    details: Literal["Removed"]


class Result(TypedDict):
    itemid: int
    status: Literal["success", "error"]
    message: str


class Results(TypedDict):
    total: int
    processed: int
    errors: int
    results: list[Result]


class Order(TypedDict):
    id: int
    steamid: str
    itemid: int
    price: int
    amount: int
    timestamp: str
    requiredTags: list[str]


class OneOrder(TypedDict):
    informations: Order


class OrderRow(Order, items.Item):
    pass


class Number(TypedDict):
    nb: int


class Orders(TypedDict):
    values: list[OrderRow]
    count: Number


def _parse_updated_amount(value: object) -> int:
    amount = parse_int(value, "amount", least=1)
    if amount > MOST_UNITS_IN_AN_UPDATE:
        raise InvalidInput("Max 5000 items")
    return amount


def _parse_orders(value: object) -> list[dict[str, Any]]:
    orders = value if isinstance(value, list) else []
    if not 0 < len(orders) <= MOST_ORDERS_IN_BULK or any(type(each) is not dict for each in orders):
        raise InvalidInput(f"orders must be an array of 1 to {MOST_ORDERS_IN_BULK} objects")
    entries = (fields.read(_BULK_ENTRY, Parameters(each)) for each in orders)
    return [fields.without_unused_additions(_BULK_ENTRY, each) for each in entries]


@routes.post(
    "/item/buyorder",
    itemdefid=_ITEMID,
    price=_VALUE,
    quantity=_AMOUNT,
    tags=_TAGS,
    wording=_WORDING,
)
def create_buy_order(
    call: Call, itemdefid: int, price: int, quantity: int, tags: list[str] | None = None
) -> Inserted:
    """Create a buy order

    One for each item. It first buys what is listed at or below `value` (`bought` units), and the
    funds for the rest are held.
    """
    placed = buy_orders.place(
        buyer=call.steamid, itemdefid=itemdefid, price=price, quantity=quantity, tags=tags or ()
    )
    return {"details": "Inserted", "bought": quantity - placed.order.quantity}


@routes.post(
    "/item/buyorder/update",
    itemdefid=_ITEMID,
    price=_VALUE,
    quantity=replace(
        _AMOUNT,
        schema=_AMOUNT.schema | {"maximum": MOST_UNITS_IN_AN_UPDATE},
        parse=_parse_updated_amount,
    ),
    tags=_TAGS,
    wording={**_WORDING, errors.NoBuyOrder: "You dont have buy order on this item !"},
)
def update_buy_order(
    call: Call, itemdefid: int, price: int, quantity: int, tags: list[str] | None = None
) -> Literal["Updated"]:
    """Update a buy order

    It keeps its place in the queue only if it asks for no more, at the same price and tags.
    """
    buy_orders.update(
        buyer=call.steamid, itemdefid=itemdefid, price=price, quantity=quantity, tags=tags
    )
    return "Updated"


@routes.post("/item/buyorder/remove", itemdefid=_ITEMID)
def remove_buy_order(call: Call, itemdefid: int) -> Removed:
    """Remove a buy order

    Its held funds return to the balance.
    """
    buy_orders.cancel(buyer=call.steamid, itemdefid=itemdefid)
    return {"details": "Removed"}


@routes.post(
    "/item/buyorder/bulk",
    orders=Field(
        "orders",
        "The orders as they should stand",
        {
            "type": "array",
            "items": fields.object_schema(_BULK_ENTRY.values()),
            "minItems": 1,
            "maxItems": MOST_ORDERS_IN_BULK,
        },
        _parse_orders,
    ),
    replays_itself=True,
)
def set_buy_orders(call: Call, orders: list[dict[str, Any]]) -> Results:
    """Create, update and remove many buy orders

    A `value` and `amount` of 0 remove an order. Each entry succeeds or fails alone, and a replay
    tries again only those that failed. The body must be JSON.
    """
    call.once(orders, lambda: None)  # ties the key to the whole request
    results = []
    for index, order in enumerate(orders):
        result = Result(itemid=order["itemdefid"], status="success", message="")
        try:
            work = partial(_set_order, call.steamid, **order)
            result["message"] = call.once(order, work, part=f"#{index}")
        except Refusal as refusal:
            result.update({"status": "error", "message": _WORDING.get(type(refusal), str(refusal))})
        results.append(result)
    failed = sum(each["status"] == "error" for each in results)
    total = len(results)
    return {"total": total, "processed": total - failed, "errors": failed, "results": results}


@routes.get("/user/buyorder/{item}", itemdefid=fields.ITEM)
def buy_order(call: Call, itemdefid: int) -> OneOrder:
    """Get your buy order on an item

    `amount` is what is still wanted, and `timestamp` its place in the queue, in Unix seconds.
    """
    return {"informations": _order(buy_orders.get(call.steamid, itemdefid))}


@routes.get(
    "/user/getBuyorder",
    page=fields.PAGE,
    count=fields.page_size("count", default=200, most=1000),
    search=fields.SEARCH,
    only_outbid=fields.flag("undercut", "Only those that someone has outbid"),
)
def all_buy_orders(call: Call, page: int, count: int, search: str, only_outbid: bool) -> Orders:
    """Get your buy orders

    Newest first. `count.nb` stops at 1000.
    """
    orders = buy_orders.placed_by(call.steamid, search=search, only_outbid=only_outbid)
    rows = paging.page_of(orders, page=page, count=count).rows
    return {
        "values": [{**_order(each), **items.look_of(each.itemdef).item} for each in rows],
        "count": {"nb": paging.capped_count(orders)},
    }


def _set_order(
    buyer: int, itemdefid: int, price: int, quantity: int, tags: list[str] | None = None
) -> str:
    if price == quantity == 0:
        buy_orders.cancel(buyer=buyer, itemdefid=itemdefid)
        return "Removed"
    terms = {"buyer": buyer, "itemdefid": itemdefid, "price": price, "quantity": quantity}
    if buy_orders.find(buyer, itemdefid):
        buy_orders.update(**terms, tags=tags)
        return "Updated"
    buy_orders.place(**terms, tags=tags or ())
    return "Inserted"


def _order(order: BuyOrder) -> Order:
    return {
        "id": order.pk,
        "steamid": str(order.buyer_id),
        "itemid": order.itemdef_id,
        "price": order.price,
        "amount": order.quantity,
        "timestamp": str(int(order.placed_at.timestamp())),
        "requiredTags": order.tags,
    }

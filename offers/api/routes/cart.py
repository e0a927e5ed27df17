from dataclasses import replace
from typing import Literal, NotRequired, TypedDict

from economy.base import clock
from economy.base.errors import InvalidInput, Refusal
from economy.base.parsing import parse_int
from offers import errors
from offers.api import fields, items
from offers.api.fields import Field
from offers.api.routes import market
from offers.api.routing import Call, Routes
from offers.cart import checkout, contents, filling, updating
from offers.cart.errors import NotInCart
from offers.cart.models import CartLine, Problem
from offers.cart.updating import Repair

routes = Routes("Cart")
CLOCK_SKEW_SECONDS = 30

_NO_TERMS = "Tos acceptance is required"
_WRONG_TYPE = "Invalid request parameters"
_WORDING: dict[type[Refusal], str] = {errors.ItemNotAvailable: "Item not available for purchase"}

Reason = Literal["unavailable", "price_changed"]


class CartRow(items.Item, items.Copy, items.Particulars):
    cartId: int
    assetId: str
    count: int
    item_id: int
    price: int
    rarity: str
    color: str
    paint: str


class Cart(TypedDict):
    cart: list[CartRow]


class Removal(TypedDict):
    cartId: int
    assetId: str
    reason: Reason


class Invalid(Removal):
    currentPrice: NotRequired[int]
    expectedPrice: NotRequired[int]


class Replacement(TypedDict):
    cartId: int
    oldAssetId: str
    newAssetId: str
    reason: Reason


class Integrity(TypedDict):
    valid: bool
    invalidItems: list[Invalid]


class UpdatedCart(Cart):
    integrity: Integrity
    replaced: list[Replacement]
    removed: list[Removal]


class BoughtRow(market.Purchase):
    oldAssetId: str


class Payment(TypedDict):
    message: Literal["ok"]
    total: int
    items: list[BoughtRow]


def _parse_type(value: object) -> str:
    if value != "items":
        raise InvalidInput(_WRONG_TYPE)
    return "items"


def _parse_acceptance(value: object) -> bool:
    """Not the time itself, so that a repeat of the request may carry a later one."""
    try:
        parse_int(value, "", least=1, most=int(clock.now().timestamp()) + CLOCK_SKEW_SECONDS)
    except InvalidInput:
        raise InvalidInput(_NO_TERMS) from None
    return True


@routes.get("/cart/get")
def get_cart(call: Call) -> Cart:
    """Get your cart

    It is the one that the site shows. Like items at one price share a row: `assetId` holds their
    ids, joined by commas, and `count` their units. `price` is the most that a unit will cost.
    """
    return {"cart": [_row(pile) for pile in contents.piles(contents.lines_of(call.steamid))]}


@routes.post(
    "/cart/add",
    asset_id=fields.long_id("assetId", "The listed item's asset id"),
    amount=fields.whole("amount", "Units", least=1, most=filling.MOST_UNITS, default=1),
    price=replace(
        fields.price("price", "The price that you saw; a higher is refused"), default=None
    ),
    listing_id=fields.LISTING,
    wording=_WORDING,
)
def add_to_cart(
    call: Call, asset_id: int, amount: int, price: int | None, listing_id: int | None
) -> Cart:
    """Add a listing to your cart

    This reserves nothing. The cart keeps the price that the listing asks now.
    """
    filling.add(
        buyer=call.steamid, asset_id=asset_id, amount=amount, price=price, listing_id=listing_id
    )
    return get_cart(call)


@routes.post(
    "/cart/bulk",
    itemdefid=fields.whole("itemId", "An itemdefid"),
    count=fields.whole("count", "Units", least=1, most=filling.MOST_UNITS),
    seller=fields.long_id("sellerUserId", "Only this seller's, by Steam id", default=None),
    wording=_WORDING,
)
def add_cheapest_to_cart(call: Call, itemdefid: int, count: int, seller: int | None) -> Cart:
    """Add an item's cheapest units to your cart

    Your own, and those in the cart, are passed over. If too few are left, none is added.
    """
    filling.add_cheapest(buyer=call.steamid, itemdefid=itemdefid, count=count, seller=seller)
    return get_cart(call)


@routes.post("/cart/remove", line_id=fields.whole("cartId", "A row's `cartId`"))
def remove_from_cart(call: Call, line_id: int) -> Cart:
    """Remove a row from your cart"""
    filling.remove_pile(buyer=call.steamid, line_id=line_id)
    return get_cart(call)


@routes.post("/cart/update")
def update_cart(call: Call) -> UpdatedCart:
    """Bring your cart up to date

    `integrity` names what could not be bought as it stood. An item without tags or properties is
    `replaced` by an equal one at no higher a price. Failing that it is `removed`, or shrinks to
    the units that are left.
    """
    piles = contents.piles(contents.lines_of(call.steamid))
    row_ids = {line.pk: pile[0].pk for pile in piles for line in pile}
    repairs = updating.update(buyer=call.steamid)
    found = [(each, _removal(each, row_ids.get(each.line_id, each.line_id))) for each in repairs]
    return {
        "integrity": {"valid": not found, "invalidItems": [_invalid(*each) for each in found]},
        "replaced": [
            Replacement(
                cartId=row["cartId"],
                oldAssetId=row["assetId"],
                newAssetId=str(repair.successor.asset_id),
                reason=row["reason"],
            )
            for repair, row in found
            if repair.successor and repair.successor != repair.listing
        ],
        "removed": [row for repair, row in found if repair.successor is None],
        **get_cart(call),
    }


@routes.post(
    "/payment/mannco",
    kind=Field(
        "type",
        "The wallet is topped up on the site alone",
        {"type": "string", "enum": ["items"]},
        _parse_type,
        if_missing=_WRONG_TYPE,
    ),
    accepts_terms=Field(
        "tos_timestamp",
        "When you accepted the site's terms; not in the future",
        {"type": "integer", "minimum": 1, "example": 1706745600},
        _parse_acceptance,
        if_missing=_NO_TERMS,
    ),
    asset_ids=replace(
        fields.id_list("items", "Asset ids that are in your cart", most_ids=filling.MOST_LINES),
        if_missing=NotInCart.message,
    ),
)
def pay_for_cart(call: Call, kind: str, accepts_terms: bool, asset_ids: list[int]) -> Payment:
    """Buy items that are in your cart

    All of them or none, from the wallet, at no more than the cart's prices. Each of `items` is as
    `/item/buy` answers, with the id that you named in `oldAssetId`.
    """
    bought = checkout.buy_assets(buyer=call.steamid, asset_ids=asset_ids)
    return {
        "message": "ok",
        "total": sum(receipt.price * receipt.quantity for _, receipt in bought),
        "items": [
            {**market.purchase_of(receipt), "oldAssetId": str(listing.asset_id)}
            for listing, receipt in bought
        ],
    }


def _row(pile: list[CartLine]) -> CartRow:
    first = pile[0].listing
    item, copy, traits = items.look_of_asset(first.asset, first.itemdef)
    return {
        "cartId": pile[0].pk,
        "assetId": ",".join(str(line.listing.asset_id) for line in pile),
        "count": sum(line.quantity for line in pile),
        "item_id": first.itemdef_id,
        "price": pile[0].price,
        **item,
        **copy,
        "rarity": traits.text("rarity"),
        "color": first.itemdef.text("name_color"),
        "paint": traits.text("paint"),
        **items.particulars_of(first.asset),
    }


def _removal(repair: Repair, row_id: int) -> Removal:
    reason: Reason = "price_changed" if repair.problem is Problem.PRICE_ROSE else "unavailable"
    return {"cartId": row_id, "assetId": str(repair.listing.asset_id), "reason": reason}


def _invalid(repair: Repair, row: Removal) -> Invalid:
    if repair.problem is Problem.PRICE_ROSE:
        return {**row, "currentPrice": repair.listing.price, "expectedPrice": repair.price}
    return {**row}

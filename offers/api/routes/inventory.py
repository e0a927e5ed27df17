from dataclasses import replace
from typing import Literal, NotRequired, TypedDict

from offers import listings, stock
from offers.api import fields, items
from offers.api.routing import Call, Routes
from offers.sales import Receipt
from offers.stale_forms import skipping
from offers.stock import Pile

routes = Routes("Inventory")
_IDS = fields.id_list("ids", "Asset ids", most_ids=listings.MOST_ASSETS_PER_CALL)
ASSETS_PER_PAGE = 500
_PAGING = {
    "page": replace(
        fields.PAGE, meaning="Counted from 0. Without it or `perPage`, you get all", default=None
    ),
    "count": replace(
        fields.page_size("perPage", default=ASSETS_PER_PAGE, most=ASSETS_PER_PAGE),
        meaning=f"Assets on a page; more than {ASSETS_PER_PAGE} is taken as {ASSETS_PER_PAGE}",
        default=None,
    ),
}


class Done(TypedDict):
    message: Literal["ok"]


class Priced(Done):
    sold: int
    skipped: NotRequired[list[str]]


class HeldRow(items.Item, items.Particulars):
    ids: str
    count: int
    item_id: int
    assetId: str
    bot: str
    state: int
    listable: bool


class ListedRow(HeldRow):
    price: int | None


class Held(TypedDict):
    items: list[HeldRow]
    count: int


class Listed(TypedDict):
    items: list[ListedRow]
    count: int


@routes.get("/inventory/onSale", **_PAGING)
def items_on_sale(call: Call, page: int | None = None, count: int | None = None) -> Listed:
    """Get the items on sale

    Like assets at one price share a row: `ids` are their asset ids, and `count` their units.
    A page is a number of assets, and one past the end is empty.
    """
    piles = stock.on_sale(call.steamid, _part(page, count))
    rows: list[ListedRow] = [{**_row(pile, items.ON_SALE), "price": pile.price} for pile in piles]
    return {"items": rows, "count": len(rows)}


@routes.get("/inventory/onInventory", **_PAGING)
def items_in_inventory(call: Call, page: int | None = None, count: int | None = None) -> Held:
    """Get the items that are not on sale

    Like assets share a row. `listable` is false for those that cannot be put on sale now.
    A page is a number of assets, and one past the end is empty.
    """
    piles = stock.not_on_sale(call.steamid, _part(page, count))
    rows = [_row(pile, items.IN_INVENTORY) for pile in piles]
    return {"items": rows, "count": len(rows)}


@routes.post(
    "/inventory/price",
    asset_ids=_IDS,
    price=fields.price("price", "What a buyer pays for one unit, in cents"),
    amount=fields.whole("amount", "Units of each stack; all if left out", least=1, default=None),
    skips_sold=replace(fields.flag("skipSold", "Pass over ids that have sold"), is_addition=True),
)
def set_price(
    call: Call, asset_ids: list[int], price: int, amount: int | None, skips_sold: bool = False
) -> Priced:
    """List or reprice items

    All of them, or none. `sold` is how many units went at once to buy orders. With `skipSold`,
    `skipped` names the ids that had left your inventory, or whose last listing had sold.
    """
    if not skips_sold:
        return _priced(
            listings.list_assets(
                seller=call.steamid, asset_ids=asset_ids, price=price, amount=amount
            )
        )
    receipts, skipped = skipping.list_unsold(
        seller=call.steamid, asset_ids=asset_ids, price=price, amount=amount
    )
    return {**_priced(receipts), "skipped": list(map(str, skipped))}


@routes.post("/inventory/unlist", asset_ids=_IDS)
def unlist(call: Call, asset_ids: list[int]) -> Done:
    """Take items off the market

    Their open offers end with status -3.
    """
    listings.unlist_assets(seller=call.steamid, asset_ids=asset_ids)
    return {"message": "ok"}


def _part(page: int | None, count: int | None) -> slice:
    if page is None and count is None:
        return slice(None)
    size = count or ASSETS_PER_PAGE
    start = (page or 0) * size
    return slice(start, start + size)


def _priced(receipts: list[Receipt]) -> Priced:
    return {"message": "ok", "sold": sum(receipt.quantity for receipt in receipts)}


def _row(pile: Pile, state: int) -> HeldRow:
    first = pile.assets[0]
    return {
        "ids": ",".join(str(asset.pk) for asset in pile.assets),
        "count": pile.units,
        "item_id": first.itemdef_id,
        "assetId": str(first.pk),
        "bot": "",
        "state": state,
        "listable": pile.is_listable,
        **items.look_of_asset(first, first.itemdef).item,
        **items.particulars_of(first),
    }

from collections.abc import Sequence
from typing import NotRequired, TypedDict

from django.conf import settings

from economy.base.parsing import UINT32_MAX
from economy.catalog import descriptions, prices
from economy.catalog.models import ItemDef
from offers import book, listings, market_items, paging, summaries
from offers.api import fields, items
from offers.api.routing import Call, Routes
from offers.models import Listing
from offers.sales import Receipt
from offers.tagged import copies

routes = Routes("Market")
_SELLER = fields.long_id("userid", "Only this seller's, by Steam id", default=None)
_Class = TypedDict("_Class", {"class": str | None})


class Definition(items.Item, _Class):
    id: int
    SKU: str
    type_steam: str | None
    imagePertinence: int
    rarity: str
    featured: int
    deal: int
    t: str | None
    color: str
    slot: str
    hero: str | None
    weapon: str
    exterior: str
    description: str
    tf2shop: str | None


class Details(TypedDict):
    informations: Definition


class ListingRow(items.Copy, items.Particulars):
    id: int
    assetId: str
    item_id: int
    state: int
    price: int
    amount: int
    bot: str
    game: int
    paint: str
    values: str | None
    getImage: str | None


class Listings(TypedDict):
    count: int
    values: list[ListingRow]


class ListedItem(ListingRow, items.Item):
    lastupdate: int


class ListingDetails(TypedDict):
    informations: ListedItem


class Count(TypedDict):
    count: int


class Hold(TypedDict):
    reason: str
    usualPrice: int
    until: int


class Purchase(TypedDict):
    message: str
    assetId: str
    price: int
    amount: int
    hold: NotRequired[Hold]


@routes.get("/item/details/{item}", itemdefid=fields.ITEM, is_open=True)
def item_details(call: Call, itemdefid: int) -> Details:
    """Get an item

    `deal` is its price in the store, in US cents, or 0. `description` is HTML from a safe list.
    """
    itemdef = market_items.get(itemdefid)
    item, _, traits = items.look_of(itemdef)
    store_price = prices.price_of(itemdef, "USD")
    return {
        "informations": {
            "id": itemdef.pk,
            **item,
            "SKU": str(itemdef.pk),
            "type_steam": itemdef.text("display_type") or None,
            "class": traits.text("class") or None,
            "imagePertinence": 0,
            "rarity": traits.text("rarity"),
            "featured": traits.is_set("featured"),
            "deal": store_price.amount if store_price else 0,
            "t": None,
            "color": itemdef.text("name_color"),
            "slot": traits.text("slot"),
            "hero": traits.text("hero") or None,
            "weapon": traits.text("weapon"),
            "exterior": traits.text("exterior"),
            "description": str(descriptions.render_html(itemdef.text("description"))),
            "tf2shop": None,
        }
    }


@routes.get(
    "/item/details/fromid/{backpackid}",
    listing_id=fields.whole("backpackid", "A listing's id"),
    is_open=True,
)
def listing_details(call: Call, listing_id: int) -> ListingDetails:
    """Get an open listing"""
    listing = summaries.get_listing(listing_id)
    item = items.look_of_asset(listing.asset, listing.itemdef).item
    listed_at = int(listing.listed_at.timestamp())
    return {"informations": {**_row(listing, listing.itemdef), **item, "lastupdate": listed_at}}


@routes.get(
    "/item/listing/count/{item}",
    "/item/listing/count/{item}/{userid}",
    itemdefid=fields.ITEM,
    seller=_SELLER,
    is_open=True,
)
def count_listings(call: Call, itemdefid: int, seller: int | None) -> Count:
    """Count an item's listings

    The count stops at 1000.
    """
    market_items.get(itemdefid)
    return {"count": paging.capped_count(book.listings_of(itemdefid, seller=seller))}


@routes.get(
    "/item/listing/{item}",
    "/item/listing/{item}/{userid}",
    itemdefid=fields.ITEM,
    seller=_SELLER,
    page=fields.PAGE,
    count=fields.page_size("count", default=10, most=200),
    game=fields.whole("game", "An app id; only ours has listings", most=UINT32_MAX, default=None),
    tags=fields.tag_list("Only copies with one of these tags from each category"),
    sort=fields.text("sort", "A numeric property; `-` in front puts the highest first", default=""),
    is_open=True,
)
def item_listings(
    call: Call,
    itemdefid: int,
    seller: int | None,
    page: int,
    count: int,
    game: int | None,
    tags: Sequence[str] = (),
    sort: str = "",
) -> Listings:
    """Get an item's listings

    Cheapest first, then oldest. `amount` is the units for sale. `count` stops at 1000.
    """
    itemdef = market_items.get(itemdefid)
    if game not in (None, settings.STEAM_APP_ID):
        return {"count": 0, "values": []}
    chosen = copies.choose(
        book.listings_of(itemdefid, seller=seller), itemdef, tags=tags, sort=sort
    )
    found = paging.page_of(chosen.select_related("asset"), page=page, count=count)
    return {
        "count": paging.capped_count(chosen.order_by()),
        "values": [_row(listing, itemdef) for listing in found.rows],
    }


@routes.post(
    "/item/buy",
    asset_id=fields.long_id("id", "The listed item's `assetId`"),
    price=fields.price("price", "The price that you saw for one unit, in cents"),
    amount=fields.whole("amount", "Units to buy", least=1, default=1),
    listing_id=fields.LISTING,
)
def buy(
    call: Call, asset_id: int, price: int, amount: int, listing_id: int | None = None
) -> Purchase:
    """Buy a listed item

    If its price has risen, nothing is bought; if it has dropped, the lower price is charged.
    The reply's `assetId` is the item's new id, in your inventory. `hold` is there only if the price
    was `far_too_low` or `far_too_high`, so that the item or the seller's money is held.
    """
    receipt = listings.buy(
        buyer=call.steamid, asset_id=asset_id, price=price, amount=amount, listing_id=listing_id
    )
    return purchase_of(receipt)


def purchase_of(receipt: Receipt) -> Purchase:
    reply: Purchase = {
        "message": "ok",
        "assetId": str(receipt.asset_id),
        "price": receipt.price,
        "amount": receipt.quantity,
    }
    if hold := receipt.hold:
        reason = "far_too_low" if hold.is_too_low else "far_too_high"
        until = int(hold.until.timestamp())
        reply["hold"] = Hold(reason=reason, usualPrice=hold.usual_price, until=until)
    return reply


def _row(listing: Listing, itemdef: ItemDef) -> ListingRow:
    item, copy, traits = items.look_of_asset(listing.asset, itemdef)
    return {
        "id": listing.pk,
        "assetId": str(listing.asset_id),
        "item_id": listing.itemdef_id,
        "state": items.ON_SALE,
        "price": listing.price,
        "amount": listing.quantity,
        "bot": "",
        "game": item["game"],
        **copy,
        "paint": traits.text("paint"),
        "values": None,
        "getImage": None,
        **items.particulars_of(listing.asset),
    }

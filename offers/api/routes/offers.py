from contextlib import suppress
from typing import Any, Literal, NotRequired, TypedDict

from economy.base.errors import InvalidInput, Refusal
from economy.base.parsing import parse_int
from offers import haggling, inbox, pricing
from offers.api import fields, items
from offers.api.fields import Field
from offers.api.items import Look
from offers.api.routing import Call, Routes
from offers.inbox import OfferView

routes = Routes("Offers")
_NO_ASSET = 0


class Message(TypedDict):
    message: str


class User(TypedDict):
    username: str
    avatar: str


class SentItem(items.Item):
    assetId: str


class ReceivedItem(SentItem, items.Copy):
    user: str
    state: int


class CounterTerms(TypedDict):
    price: int
    time: int


_Parties = TypedDict("_Parties", {"from": str, "to": str})


class _Offer(_Parties):
    id: int
    status: Literal[0, 1, 2, 3, -1, -2, -3]
    time: int
    price: int
    read: Literal[0, 1]
    createdAt: int
    backpackid: int
    user: User
    counter: NotRequired[CounterTerms]
    counterStatus: NotRequired[Literal[0, 1, 2, 3, -2, -3]]


class SentOffer(_Offer):
    item: SentItem


class ReceivedOffer(_Offer):
    item: ReceivedItem


class Received(TypedDict):
    offers: list[ReceivedOffer]


def _parse_asset_id(value: object) -> int:
    """A malformed id names no item, and is refused where the order of refusals puts that."""
    with suppress(InvalidInput):
        return parse_int(value, "id")
    return _NO_ASSET


def _parse_offered_price(value: object) -> int:
    """One that is too high is refused later, as being above the listing's."""
    return pricing.parse_price(value, least=0, most=10**40)


_COUNT = fields.page_size("count", default=inbox.DEFAULT_PAGE_SIZE, most=inbox.LARGEST_PAGE_SIZE)
_OFFER_ID = fields.whole("id", "The offer's id")


def _failing_to(verb: str) -> dict[type[Refusal], str]:
    return {Refusal: f"Failed to {verb} offer or offer not found"}


@routes.get("/offers/received", page=fields.PAGE, count=_COUNT)
def received_offers(call: Call, page: int, count: int) -> Received:
    """Get received offers

    Statuses 0 (active), 1 (accepted), 2 (declined) and 3 (removed); active first, then newest.
    `read` is given as it stood, and the offers are then marked read. `user` is the buyer.
    """
    offers = inbox.read_received(call.steamid, page=page, count=count).rows
    seller = str(call.steamid)
    rows = []
    for offer, look in _with_looks(offers):
        state = items.ON_SALE if offer.is_listed else items.IN_INVENTORY
        item = {**look.item, "assetId": str(offer.asset_id), **look.copy}
        item["user"], item["state"] = seller, state
        rows.append(_row(offer, offer.buyer, item))
    return {"offers": rows}


@routes.get("/offers/my", page=fields.PAGE, count=_COUNT)
def sent_offers(call: Call, page: int, count: int) -> list[SentOffer]:
    """Get my offers

    Every status, including -1 (not enough balance), -2 (expired) and -3 (item no longer
    available); active first, then newest. `user` is the seller.
    """
    offers = inbox.read_sent(call.steamid, page=page, count=count).rows
    return [
        _row(offer, offer.seller, {**look.item, "assetId": str(offer.asset_id)})
        for offer, look in _with_looks(offers)
    ]


@routes.post(
    "/offers/create",
    asset_id=Field("id", "The listed item's `assetId`", fields.DIGITS, _parse_asset_id),
    price=Field(
        "price",
        "In cents, up to the listing's price",
        {"type": "integer", "minimum": 0, "example": 150},
        _parse_offered_price,
    ),
    listing_id=fields.LISTING,
)
def create_offer(call: Call, asset_id: int, price: int, listing_id: int | None = None) -> Message:
    """Create an offer

    It is for one unit. Its funds are checked, not held.
    """
    haggling.make_offer(buyer=call.steamid, asset_id=asset_id, price=price, listing_id=listing_id)
    return {"message": "Offer created successfully"}


@routes.post("/offers/accept", offer_id=_OFFER_ID, wording=_failing_to("accept"))
def accept_offer(call: Call, offer_id: int) -> Message:
    """Accept an offer

    Sells one unit at the offer's price, or at the listing's if that has dropped below it.
    """
    haggling.accept_offer(seller=call.steamid, offer_id=offer_id)
    return {"message": "Offer accepted successfully"}


@routes.post("/offers/decline", offer_id=_OFFER_ID, wording=_failing_to("decline"))
def decline_offer(call: Call, offer_id: int) -> Message:
    """Decline a received offer"""
    haggling.decline_offer(seller=call.steamid, offer_id=offer_id)
    return {"message": "Offer declined successfully"}


@routes.post("/offers/remove", offer_id=_OFFER_ID, wording=_failing_to("remove"))
def remove_offer(call: Call, offer_id: int) -> Message:
    """Remove a sent offer"""
    haggling.remove_offer(buyer=call.steamid, offer_id=offer_id)
    return {"message": "Offer removed successfully"}


def _with_looks(offers: list[OfferView]) -> list[tuple[OfferView, Look]]:
    looks = items.cached_looks({offer.itemdefid: offer.itemdef_version for offer in offers})
    return [
        (offer, looks[offer.itemdefid].of_asset(offer.asset_tags, offer.asset_properties))
        for offer in offers
    ]


def _row(offer: OfferView, other: int, item: dict[str, Any]) -> Any:
    row = {
        "id": offer.id,
        "from": str(offer.buyer),
        "to": str(offer.seller),
        "status": offer.status,
        "time": int(offer.expires_at.timestamp()),
        "price": offer.price,
        "read": int(offer.is_read),
        "createdAt": int(offer.created_at.timestamp()),
        "backpackid": offer.listing_id,
        "user": {
            "username": offer.other_name or str(other),
            "avatar": items.absolute(offer.other_avatar_url),
        },
        "item": item,
    }
    if counter := offer.counter:
        row["counter"] = {"price": counter.price, "time": int(counter.expires_at.timestamp())}
        row["counterStatus"] = counter.status
    return row

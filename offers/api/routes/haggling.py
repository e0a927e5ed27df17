"""Counter-offers, least prices and blocks."""

from typing import TypedDict

from offers import pricing
from offers.api import fields
from offers.api.routes.offers import Message
from offers.api.routing import Call, Routes
from offers.blocks import service as blocks
from offers.counters import service as counters
from offers.least_prices import service as least_prices

routes = Routes("Offers")

_OFFER_ID = fields.whole("id", "The offer's id")
_PLAYER = fields.long_id("steamid", "The other player's Steam id")


class BlockedPlayer(TypedDict):
    steamid: str
    username: str
    createdAt: int


@routes.post(
    "/offers/counter",
    offer_id=_OFFER_ID,
    price=fields.price("price", "In cents: above the offer, and up to the listing's price"),
)
def counter_offer(call: Call, offer_id: int, price: int) -> Message:
    """Counter a received offer

    Declines it with a price that only its buyer can take. The offer gets status 2, and `counter`.
    """
    counters.counter_offer(seller=call.steamid, offer_id=offer_id, price=price)
    return {"message": "Offer countered successfully"}


@routes.post("/offers/acceptCounter", offer_id=_OFFER_ID)
def accept_counter(call: Call, offer_id: int) -> Message:
    """Accept a counter-offer

    Buys one unit at its price, or at the listing's if that has dropped below it.
    """
    counters.accept_counter(buyer=call.steamid, offer_id=offer_id)
    return {"message": "Counter-offer accepted successfully"}


@routes.post("/offers/declineCounter", offer_id=_OFFER_ID)
def decline_counter(call: Call, offer_id: int) -> Message:
    """Decline a counter-offer"""
    counters.decline_counter(buyer=call.steamid, offer_id=offer_id)
    return {"message": "Counter-offer declined successfully"}


@routes.post("/offers/removeCounter", offer_id=_OFFER_ID)
def remove_counter(call: Call, offer_id: int) -> Message:
    """Withdraw a counter-offer that you made"""
    counters.withdraw_counter(seller=call.steamid, offer_id=offer_id)
    return {"message": "Counter-offer removed successfully"}


@routes.post(
    "/offers/leastPrice",
    asset_id=fields.long_id("id", "The listed item's `assetId`"),
    price=fields.whole("price", "In cents; 0 hears every offer", most=pricing.HIGHEST_PRICE),
    listing_id=fields.LISTING,
)
def set_least_price(call: Call, asset_id: int, price: int, listing_id: int | None) -> Message:
    """Set the least offer for one of your listings

    Open offers below it are declined.
    """
    least_prices.set_least_price(
        seller=call.steamid, asset_id=asset_id, price=price, listing_id=listing_id
    )
    return {"message": "Least price set successfully"}


@routes.get("/offers/blocked")
def blocked_players(call: Call) -> list[BlockedPlayer]:
    """Get the players that you have blocked"""
    return [
        {
            "steamid": str(each.blocked_id),
            "username": str(each.blocked),
            "createdAt": int(each.created_at.timestamp()),
        }
        for each in blocks.made_by(call.steamid)
    ]


@routes.post("/offers/block", other=_PLAYER)
def block(call: Call, other: int) -> Message:
    """Block a player's offers

    Their open offers are declined. They can still buy at your listed prices.
    """
    blocks.block(player=call.steamid, other=other)
    return {"message": "Player blocked successfully"}


@routes.post("/offers/unblock", other=_PLAYER)
def unblock(call: Call, other: int) -> Message:
    """Lift a block"""
    blocks.unblock(player=call.steamid, other=other)
    return {"message": "Player unblocked successfully"}

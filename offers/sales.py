"""The one place where a listing's units are sold, whichever way the buyer came."""

from datetime import datetime, timedelta
from typing import NamedTuple

from django.conf import settings

from economy.base.sql import to_array, to_json
from economy.ledger import actors, holders
from economy.ledger.actors import Actor
from economy.ledger.drafts import Draft
from economy.ledger.holders import Holder
from economy.ledger.models import Kind, Origin
from economy.ledger.postings import post
from economy.ledger.standings import Standing
from economy.pauses import gate
from economy.pauses.models import Scope
from economy.players.models import Notification
from offers import pricing, sale_sql
from offers.errors import TradeBanned
from offers.models import Listing
from offers.protection import guard, notices
from offers.protection.guard import Hold, Precedent


class Receipt(NamedTuple):
    """Price and fee are per unit. `asset_id` is the buyer's new asset."""

    sale_id: int
    asset_id: int
    price: int
    fee: int
    quantity: int
    hold: Hold | None = None


def sell(
    listing: Listing,
    *,
    buyer: Standing,
    price: int,
    quantity: int,
    actor: Actor,
    payer: Holder | None = None,
    offer_id: int | None = None,
    buy_order_id: int | None = None,
    may_have_rivals: bool = True,
    precedent: Precedent | None = None,
) -> Receipt:
    """Move the item, the money and the fee, and close the offers that this leaves invalid.

    Both players are locked, and the caller has checked the listing under those locks. The ledger
    adds the trade lock for marked credit, and for a seller in debt. A busy caller reads the guard's
    `precedent` along with the listing, which saves a round trip.
    """
    if buyer.is_trade_banned:  # a seller who is has no listing
        raise TradeBanned
    gate.require_unpaused(Scope.MARKET, [listing.itemdef_id])
    fee = pricing.fee_per_unit(price)
    draft = Draft(kind=Kind.SALE, actor=actor, details={"price": price})
    now = draft.created_at
    players = {"seller": listing.seller_id, "buyer": buyer.steamid}
    precedent = precedent or guard.read_precedent(itemdefid=listing.itemdef_id, **players)
    verdict = guard.judge(precedent, price=price, quantity=quantity, now=now, **players)
    hold = verdict.hold

    seller, receiver = holders.player(listing.seller_id), holders.player(buyer.steamid)
    bought = draft.transfer(listing.asset, receiver, quantity, origin=Origin.SALE)
    bought.tradable_after = trade_lock_end(buyer.last_top_up_at, now)
    draft.trade_lock(bought, hold and hold.item_locked_until)
    proceeds = (price - fee) * quantity
    draft.pay(payer or receiver, seller, proceeds, marked_until=hold and hold.proceeds_marked_until)
    draft.pay(payer or receiver, holders.FEES, fee * quantity)
    sale_id = post(draft)

    listing.quantity -= quantity
    told = _whom_to_tell(actor, offer_id, buy_order_id, **players)
    facts = {"itemdefid": listing.itemdef_id, "price": price, "quantity": quantity}
    recording = sale_sql.statement_for(
        casts_vote=verdict.casts_vote,
        # Otherwise the listing's trigger has already shrunk it with its stack.
        shrinks_listing=listing.asset.quantity > listing.quantity,
        accepts_offer=offer_id is not None,
        closes_offers=may_have_rivals,
    )
    recording.queue(
        posting=sale_id,
        listing=listing.pk,
        offer=offer_id,
        buy_order=buy_order_id,
        itemdef=listing.itemdef_id,
        price=price,
        fee=fee,
        quantity=quantity,
        left=listing.quantity,
        told=to_array(told),
        kinds=",".join(told.values()),
        facts=to_json(facts | {"fee": fee}),
        held_until=hold and hold.until,
        now=now,
        **players,
        **verdict._asdict(),
    )
    if hold:
        notices.tell(hold, facts=facts, now=now, **players)
    return Receipt(sale_id, bought.pk, price, fee, quantity, hold)


def trade_lock_end(last_top_up_at: datetime | None, now: datetime) -> datetime | None:
    """Stops credit from a stolen card from leaving as items before the charge is reversed."""
    lock = timedelta(hours=settings.PURCHASE_TRADE_LOCK_HOURS)
    if last_top_up_at is not None and now < last_top_up_at + lock:
        return now + lock
    return None


def _whom_to_tell(
    actor: Actor, offer_id: int | None, buy_order_id: int | None, *, seller: int, buyer: int
) -> dict[int, Notification.Kind]:
    told = {seller: Notification.Kind.ITEM_SOLD}
    if offer_id is not None and actor != actors.player(buyer):  # who took a counter
        told[buyer] = Notification.Kind.OFFER_ACCEPTED
    elif buy_order_id is not None:
        told[buyer] = Notification.Kind.ORDER_FILLED
    return told

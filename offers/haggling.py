"""Making, accepting, declining and removing offers."""

from datetime import datetime, timedelta
from typing import NamedTuple

from django.conf import settings
from django.utils.translation import gettext as _

from economy.base import clock
from economy.base.numbers import format_money
from economy.base.parsing import INT64_MAX
from economy.base.sql import Statement
from economy.events import writing
from economy.ledger import actors, assets, locks, standings
from economy.ledger.debts import PlayerInDebt
from economy.ledger.models import Asset
from economy.ledger.postings import InsufficientFunds
from economy.ledger.standings import Standing
from economy.pauses import gate
from economy.pauses.models import Scope
from economy.players.identity import PlayerFrozen
from economy.players.models import Notification
from offers import book, errors, sales, validity
from offers.blocks.service import Blocked
from offers.counters import validity as counter_validity
from offers.least_prices.service import BelowLeastPrice
from offers.models import Listing, Offer, OfferBar
from offers.protection import guard
from offers.sales import Receipt


class Parties(NamedTuple):
    buyer_id: int
    seller_id: int


class LockedOffer(NamedTuple):
    buyer: Standing
    is_seller_debtor: bool
    price: int
    status: int
    expires_at: datetime
    verdict: int
    listing_id: int
    asking_price: int
    listed: int
    has_rivals: bool
    precedent: guard.PrecedentRow
    asset: Asset


class _Bars(NamedTuple):
    is_item_barred: bool
    is_blocked: bool
    least: int | None


_PARTIES = Statement(
    "offer_parties", "SELECT buyer_id, seller_id FROM offers_offer WHERE id = %(id)s", row=Parties
)
_OFFER = f"""SELECT {standings.COLUMNS},
            {standings.is_debtor_sql("offer.seller_id")} AS is_seller_debtor,
            offer.price, offer.status, offer.expires_at, {validity.VERDICT} AS verdict,
            offer.listing_id, listing.price AS asking_price, listing.quantity AS listed,
            EXISTS (SELECT FROM offers_offer WHERE listing_id = listing.id AND status = 0
                    AND id <> offer.id) AS has_rivals,
            {guard.columns_for("offer.buyer_id")}, {assets.COLUMNS}
        FROM {validity.JOINS} JOIN ledger_asset AS asset ON asset.id = listing.asset_id
        JOIN players_player AS player ON player.steamid = offer.buyer_id
        WHERE offer.id = %(id)s"""
_LOCK_OFFER = Statement("lock_offer", f"{_OFFER} FOR NO KEY UPDATE OF offer", row=LockedOffer)
_LOCK_PARTIES_AND_OFFER = Statement(
    "lock_parties_and_offer",
    locks.locking_sql(
        """SELECT ARRAY[buyer_id, seller_id] FROM offers_offer
           WHERE id = %(id)s AND seller_id + 0 = %(seller)s"""
    ),
    f"{_OFFER} AND offer.buyer_id + 0 = ANY ({locks.JUST_LOCKED}) FOR NO KEY UPDATE OF offer",
    row=LockedOffer,
)
_BARS = Statement(
    "bars_to_offer",
    """SELECT EXISTS (SELECT FROM offers_offerbar WHERE itemdef_id = %(itemdef)s) AS is_item_barred,
           EXISTS (SELECT FROM blocks_block
                   WHERE player_id = %(seller)s AND blocked_id = %(buyer)s) AS is_blocked,
           (SELECT price FROM least_prices_leastprice WHERE listing_id = %(listing)s) AS least""",
    row=_Bars,
)
_OPEN_OFFERS_OF_BUYER = Statement(
    "open_offers_of_buyer",
    validity.closing_sql("offer.buyer_id = %(buyer)s", wait=True),
    "SELECT listing_id FROM offers_offer WHERE buyer_id = %(buyer)s AND status = 0",
    row=int,
)


@locks.transaction()
def make_offer(*, buyer: int, asset_id: int, price: int, listing_id: int | None = None) -> Offer:
    """Of several faults, the one refused is the first in the trading API's table."""
    if price < 0:
        raise errors.InvalidPrice
    standing = locks.lock_players(buyer, *book.sellers_of(asset_id))[buyer]
    if standing.is_frozen:
        raise PlayerFrozen
    if standing.is_trade_banned:
        raise errors.TradeBanned
    now = clock.now()
    offered_on = _OPEN_OFFERS_OF_BUYER.run(buyer=buyer, now=now)
    if len(offered_on) >= settings.OFFER_MAX_ACTIVE:
        raise errors.TooManyOffers
    listing = book.get_listing(asset_id, listing_id)
    gate.require_unpaused(Scope.MARKET, [listing.itemdef_id])
    _check_offer(listing, standing, price, offered_on)
    offer = Offer.objects.create(
        listing=listing,
        buyer_id=buyer,
        seller_id=listing.seller_id,
        price=price,
        created_at=now,
        expires_at=now + timedelta(seconds=settings.OFFER_TTL_SECONDS),
    )
    Notification.objects.create(
        player_id=listing.seller_id,
        kind=Notification.Kind.OFFER_RECEIVED,
        facts={"itemdefid": listing.itemdef_id, "price": price},
        subject=f"offer:{offer.pk}",
    )
    return offer


@locks.transaction()
def accept_offer(*, seller: int, offer_id: int, least_price: int = 0) -> Receipt:
    """Sell one unit at the offer's price, or at the listing's if that has dropped below it.

    `least_price` is what the seller saw that it would sell for.
    """
    offer = _lock_received_offer(seller, offer_id)
    if offer.is_seller_debtor:
        raise PlayerInDebt(_("Offers cannot be accepted until this account's debt is repaid"))
    price = min(offer.price, offer.asking_price)
    if price < least_price:
        raise errors.PriceChanged(
            _("Your listing has dropped to %(price)s, and the offer would pay only that")
            % {"price": format_money(price)}
        )
    listing = Listing(
        id=offer.listing_id,
        asset=offer.asset,
        seller_id=seller,
        itemdef_id=offer.asset.itemdef_id,
        quantity=offer.listed,
    )
    return sales.sell(
        listing,
        buyer=offer.buyer,
        price=price,
        quantity=1,
        offer_id=offer_id,
        may_have_rivals=offer.has_rivals,
        precedent=guard.Precedent.from_row(offer.precedent),
        actor=actors.player(seller),
    )


@locks.transaction()
def decline_offer(*, seller: int, offer_id: int) -> None:
    if parties_of(offer_id).seller_id != seller:
        raise errors.OfferNotOpen
    lock_open_offer(offer_id)
    validity.close([offer_id], Offer.Status.DECLINED)


@locks.transaction()
def remove_offer(*, buyer: int, offer_id: int) -> None:
    if parties_of(offer_id).buyer_id != buyer:
        raise errors.OfferNotOpen
    lock_open_offer(offer_id)
    validity.close([offer_id], Offer.Status.REMOVED)


@locks.transaction()
def set_barred(*, itemdefid: int, barred: bool) -> None:
    """Bar an item from offers, which ends those open on it, or lift the bar."""
    if barred:
        OfferBar.objects.get_or_create(itemdef_id=itemdefid)
    bar = OfferBar.objects.filter(itemdef=itemdefid)
    # Also before a lift, which must not revive an offer that was made just as the bar came.
    if bar.exists():
        open_offers = Offer.objects.filter(status=Offer.Status.ACTIVE, listing__itemdef=itemdefid)
        validity.close(list(open_offers.values_list("pk", flat=True)), Offer.Status.INVALID_ITEM)
        counters = counter_validity.saved_as_open().filter(offer__listing__itemdef=itemdefid)
        counter_validity.close(counters, Offer.Status.INVALID_ITEM)
    if not barred:
        bar.delete()
    writing.emit("terms_changed", itemdefid=itemdefid)


def _check_offer(listing: Listing, buyer: Standing, price: int, offered_on: list[int]) -> None:
    bars = _BARS.one(
        itemdef=listing.itemdef_id,
        listing=listing.pk,
        seller=listing.seller_id,
        buyer=buyer.steamid,
    )
    if bars.is_item_barred:
        raise errors.ItemBarred
    if listing.pk in offered_on:
        raise errors.DuplicateOffer
    if book.buy_orders_for(listing.itemdef_id, listing.asset.tags).filter(price__gt=price).exists():
        raise errors.HigherBuyOrder
    if listing.seller_id == buyer.steamid:
        raise errors.OwnItem
    if price > listing.price:
        raise errors.PriceAboveListing
    if price > buyer.balance:
        raise InsufficientFunds
    if bars.is_blocked:
        raise Blocked
    if price < (least := min(bars.least or 0, listing.price)):
        raise BelowLeastPrice(least)


def parties_of(offer_id: int) -> Parties:
    parties = _PARTIES.first(id=offer_id) if offer_id <= INT64_MAX else None
    if parties is None:
        raise errors.OfferNotOpen
    return parties


def lock_open_offer(offer_id: int) -> LockedOffer:
    return _require_open(offer_id, _LOCK_OFFER.one(id=offer_id, now=clock.now()))


def _lock_received_offer(seller: int, offer_id: int) -> LockedOffer:
    """With both of its players, in one round trip."""
    if offer_id > INT64_MAX:
        raise errors.OfferNotOpen
    offer = _LOCK_PARTIES_AND_OFFER.first(id=offer_id, seller=seller, now=clock.now())
    if offer is None:
        raise errors.OfferNotOpen
    locks.note_locked(offer.buyer.steamid, seller)
    return _require_open(offer_id, offer)


def _require_open(offer_id: int, offer: LockedOffer) -> LockedOffer:
    verdict = offer.verdict
    if offer.status == Offer.Status.ACTIVE and offer.expires_at <= clock.now():
        verdict = Offer.Status.EXPIRED  # perhaps during the wait for a lock
    if verdict != offer.status:
        locks.after_refusal(lambda: validity.close([offer_id], verdict))
    if verdict != Offer.Status.ACTIVE:
        ending = Offer.Status(verdict).label.lower()
        raise errors.OfferNotOpen(f"{errors.OfferNotOpen.message}: {ending}")
    return offer

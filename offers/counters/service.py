"""Making, accepting, declining and withdrawing counter-offers. Each goes by its offer's id."""

from datetime import timedelta
from typing import NamedTuple

from django.conf import settings
from django.utils.translation import gettext as _

from economy.base import clock
from economy.base.sql import Statement
from economy.events.writing import emit
from economy.ledger import actors, locks
from economy.ledger.debts import PlayerInDebt
from economy.ledger.postings import InsufficientFunds
from economy.pauses import gate
from economy.pauses.models import Scope
from economy.players.identity import PlayerFrozen
from economy.players.models import Notification
from offers import book, haggling, pricing, sales
from offers import validity as offer_validity
from offers.counters import errors, validity
from offers.counters.models import Counter
from offers.errors import OfferNotOpen, PriceChanged
from offers.models import Listing, Offer
from offers.sales import Receipt


class _LockedCounter(NamedTuple):
    price: int
    verdict: int
    listing_id: int
    asset_id: int


_LOCK_COUNTER = Statement(
    "lock_counter",
    f"""SELECT counter.price, {validity.VERDICT} AS verdict, offer.listing_id, listing.asset_id
        FROM {validity.JOINS} WHERE offer.id = %(id)s FOR NO KEY UPDATE OF counter""",
    row=_LockedCounter,
)


@locks.transaction()
def counter_offer(*, seller: int, offer_id: int, price: int) -> Counter:
    """Decline the offer, and name a price. It replaces any earlier one to that buyer."""
    price = pricing.parse_price(price)
    buyer, owner = haggling.parties_of(offer_id)
    if owner != seller:
        raise OfferNotOpen
    standing = locks.lock_players(buyer, seller)[seller]
    offer = haggling.lock_open_offer(offer_id)
    if standing.is_debtor:
        raise PlayerInDebt(_("Offers cannot be countered until this account's debt is repaid"))
    listing = Listing.objects.select_related("asset").get(pk=offer.listing_id)
    gate.require_unpaused(Scope.MARKET, [listing.itemdef_id])
    _check_price(listing, price, offered=offer.price)

    earlier = validity.saved_as_open().filter(offer__buyer=buyer, offer__listing=listing)
    validity.close(earlier, Counter.Status.WITHDRAWN)
    now = clock.now()
    counter = Counter.objects.create(
        offer_id=offer_id,
        price=price,
        created_at=now,
        expires_at=now + timedelta(seconds=settings.OFFER_TTL_SECONDS),
    )
    offer_validity.close([offer_id], Offer.Status.DECLINED)
    Notification.objects.create(
        player_id=buyer,
        kind=Notification.Kind.OFFER_COUNTERED,
        facts={"itemdefid": listing.itemdef_id, "price": price, "own": offer.price},
        subject=f"counter:{offer_id}",
    )
    emit(validity.ADDED, players=[buyer, seller], id=offer_id)
    return counter


@locks.transaction()
def accept_counter(*, buyer: int, offer_id: int, most_price: int | None = None) -> Receipt:
    """Buy one unit at the counter's price, or at the listing's if that has dropped below it.

    `most_price` is what the buyer saw that it would cost.
    """
    maker, seller = haggling.parties_of(offer_id)
    if maker != buyer:
        raise OfferNotOpen
    standings = locks.lock_players(buyer, seller)
    if standings[buyer].is_frozen:
        raise PlayerFrozen
    counter = _lock_open_counter(offer_id)
    # Otherwise a counter would be a debtor's way to accept an offer.
    if standings[seller].is_debtor:
        raise errors.SellerCannotSell
    listing, precedent = book.get_listing_to_buy(buyer, counter.asset_id, counter.listing_id)
    price = min(counter.price, listing.price)
    if most_price is not None and price > most_price:
        raise PriceChanged.risen_to(price)
    if price > standings[buyer].balance:
        raise InsufficientFunds

    validity.close_as_accepted(offer_id)
    # The haggling is over: a newer offer of theirs must not buy a second unit of the stack.
    newer = Offer.objects.filter(buyer=buyer, listing=listing, status=Offer.Status.ACTIVE)
    offer_validity.close(list(newer.values_list("pk", flat=True)), Offer.Status.REMOVED)
    return sales.sell(
        listing,
        buyer=standings[buyer],
        price=price,
        quantity=1,
        offer_id=offer_id,
        precedent=precedent,
        actor=actors.player(buyer),
    )


@locks.transaction()
def decline_counter(*, buyer: int, offer_id: int) -> None:
    if haggling.parties_of(offer_id).buyer_id != buyer:
        raise OfferNotOpen
    _lock_open_counter(offer_id)
    validity.close(Counter.objects.filter(pk=offer_id), Counter.Status.DECLINED)


@locks.transaction()
def withdraw_counter(*, seller: int, offer_id: int) -> None:
    if haggling.parties_of(offer_id).seller_id != seller:
        raise OfferNotOpen
    _lock_open_counter(offer_id)
    validity.close(Counter.objects.filter(pk=offer_id), Counter.Status.WITHDRAWN)


def _check_price(listing: Listing, price: int, *, offered: int) -> None:
    if price > listing.price:
        raise errors.CounterTooHigh
    if price <= offered:
        raise errors.CounterTooLow
    bids = book.buy_orders_for(listing.itemdef_id, listing.asset.tags)
    if bids.exclude(buyer=listing.seller_id).filter(price__gt=price).exists():
        raise errors.CounterBelowBuyOrder


def _lock_open_counter(offer_id: int) -> _LockedCounter:
    counter = _LOCK_COUNTER.first(id=offer_id, now=clock.now())
    if counter is None or counter.verdict != Counter.Status.OPEN:
        locks.after_refusal(lambda: validity.close_invalid([offer_id]))
        raise errors.CounterNotOpen
    return counter

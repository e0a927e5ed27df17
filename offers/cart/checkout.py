"""Buying what is in a cart: every line that is named, or none."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from economy.ledger import locks
from economy.ledger.postings import InsufficientFunds
from economy.pauses import gate
from economy.pauses.models import Scope
from economy.players.identity import PlayerFrozen
from offers import listings
from offers.cart import contents
from offers.cart.errors import LineOutdated, NotInCart
from offers.cart.models import CartLine
from offers.models import Listing, Offer
from offers.sales import Receipt


class Seen(NamedTuple):
    """A line as its buyer last saw it."""

    listing_id: int
    price: int
    quantity: int


class Bought(NamedTuple):
    listing: Listing
    receipt: Receipt


@locks.transaction()
def buy(*, buyer: int, seen: Sequence[Seen]) -> list[Bought]:
    """Each line is a sale of its own. They leave the cart, and its other lines stay."""
    wanted = {each.listing_id: each for each in seen}
    # A listing's seller and item never change, so they can be read before the locks.
    parties = list(Listing.objects.filter(pk__in=wanted).values_list("seller", "itemdef"))
    gate.require_unpaused(Scope.MARKET, {itemdefid for _, itemdefid in parties})
    standing = locks.lock_players(buyer, *(seller for seller, _ in parties))[buyer]
    if standing.is_frozen:
        raise PlayerFrozen
    lines = list(contents.lines_of(buyer).filter(listing__in=wanted))
    if not lines or len(lines) < len(wanted):
        raise NotInCart
    for line in lines:
        _hold_to(line, wanted[line.listing_id])
    if sum(line.listing.price * line.quantity for line in lines) > standing.balance:
        raise InsufficientFunds
    _lock_offers_on(wanted)
    CartLine.objects.filter(pk__in=[line.pk for line in lines]).delete()
    return [Bought(line.listing, _buy_line(line)) for line in lines]


def buy_assets(*, buyer: int, asset_ids: Collection[int]) -> list[Bought]:
    """For a caller that names no prices: those in the cart are the ones that it saw."""
    lines = list(contents.lines_of(buyer).filter(listing__asset__in=asset_ids))
    if missing := set(asset_ids) - {line.listing.asset_id for line in lines}:
        raise NotInCart(f"Item {min(missing)} is not in the cart" if lines else None)
    return buy(
        buyer=buyer, seen=[Seen(each.listing_id, each.price, each.quantity) for each in lines]
    )


def _hold_to(line: CartLine, seen: Seen) -> None:
    """Of what the cart holds and what was seen of it, the lesser counts."""
    if not 0 < seen.quantity <= line.quantity:
        raise NotInCart
    line.price, line.quantity = min(line.price, seen.price), seen.quantity
    if line.problem:
        raise LineOutdated(line)


def _lock_offers_on(listing_ids: Collection[int]) -> None:
    """Each sale closes its own listing's offers, so together they would lock out of id order."""
    active = Offer.objects.filter(listing__in=listing_ids, status=Offer.Status.ACTIVE)
    list(active.order_by("pk").select_for_update(no_key=True).values_list("pk"))


def _buy_line(line: CartLine) -> Receipt:
    return listings.buy(
        buyer=line.buyer_id,
        asset_id=line.listing.asset_id,
        listing_id=line.listing_id,
        price=line.price,
        amount=line.quantity,
    )

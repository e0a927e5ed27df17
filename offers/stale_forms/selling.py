"""Listing, repricing and unlisting stacks as a page showed them."""

from collections import defaultdict
from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from economy.ledger import assets, locks
from economy.ledger.models import Asset
from offers import listings
from offers.models import Listing
from offers.sales import Receipt
from offers.stale_forms.shown import NOT_LISTED, Shown


class What(Enum):
    """What has happened to a stack since its page was drawn."""

    GONE = auto()
    ALTERED = auto()  # its tags or properties
    GREW = auto()
    SHRANK = auto()
    LISTED = auto()
    LISTING_ENDED = auto()
    LISTING_EDITED = auto()
    LISTING_SHRANK = auto()


class Change(NamedTuple):
    what: What
    name: str  # the item's
    units: int = 0  # by how many it grew or shrank


class Outcome(NamedTuple):
    asset_ids: list[int]  # of the stacks that were listed, repriced or unlisted
    changes: list[Change]
    receipts: list[Receipt]


class Lot(NamedTuple):
    """The stacks that were listed at one price."""

    price: int
    asset_ids: list[int]
    receipts: list[Receipt]


class _Stack(NamedTuple):
    asset: Asset
    listing: Listing | None
    before: Shown

    @property
    def now(self) -> Shown:
        return Shown.of_stack(self.asset, self.listing)

    def change(self, what: What) -> Change:
        return Change(what, self.asset.itemdef.shown_name, abs(self.before.units - self.now.units))


@locks.transaction()
def list_assets(
    *,
    seller: int,
    shown: Mapping[int, Shown | None],
    price: int,
    amount: int | Mapping[int, int] | None = None,
) -> Outcome:
    """`shown` is by asset id; None takes the stack as it is. `amount` is for each stack."""
    asked = amount if isinstance(amount, Mapping) else dict.fromkeys(shown, amount)
    prices = dict.fromkeys(shown, price)
    lots, changes = list_at_prices(seller=seller, shown=shown, prices=prices, amounts=asked)
    return (
        Outcome(lots[0].asset_ids, changes, lots[0].receipts) if lots else Outcome([], changes, [])
    )


@locks.transaction()
def list_at_prices(
    *,
    seller: int,
    shown: Mapping[int, Shown | None],
    prices: Mapping[int, int],
    amounts: Mapping[int, int | None] | None = None,
) -> tuple[list[Lot], list[Change]]:
    """Each stack has a price of its own. The dearest go first, so they meet the best bids."""
    # Whoever would buy at any of the prices would buy at the lowest.
    listings.lock_for_listing(seller, list(shown), min(prices.values(), default=0))
    by_price = defaultdict[int, dict[int, int]](dict)
    changes, used_up = [], []
    for stack in _read(seller, shown):
        what = _what_happened(stack)
        if what:
            changes.append(stack.change(what))
        units = _units_to_list(stack, what, (amounts or {}).get(stack.asset.pk))
        if units > 0:
            by_price[prices[stack.asset.pk]][stack.asset.pk] = units
        elif what is What.LISTING_SHRANK and stack.listing:
            used_up.append(stack.listing)
    if used_up:
        listings.end_listings(used_up)
    lots = []
    for price, lot in sorted(by_price.items(), reverse=True):
        receipts = listings.list_assets(seller=seller, asset_ids=list(lot), price=price, amount=lot)
        lots.append(Lot(price, list(lot), receipts))
    return lots, changes


def share_out(units: int, shown: Mapping[int, Shown | None]) -> dict[int, int]:
    """So many units of a group, from its first stacks. The last is asked for all the rest."""
    amounts, last = {}, list(shown)[-1]
    for asset_id, stack in shown.items():
        if units > 0:
            amounts[asset_id] = min(units, stack.units) if stack and asset_id != last else units
            units -= amounts[asset_id]
    return amounts


@locks.transaction()
def unlist_assets(*, seller: int, shown: Mapping[int, Shown | None]) -> Outcome:
    """What is left of each listing that was shown ends, whatever its price has become.

    A stack that was shown as not listed is made so again.
    """
    locks.lock_player(seller)
    asset_ids, changes = [], []
    for stack in _read(seller, shown):
        before, now = stack.before, stack.now
        if stack.listing and before.id in (now.id, NOT_LISTED):
            asset_ids.append(stack.asset.pk)
            if now.id == before.id and now.units < before.units:
                changes.append(stack.change(What.LISTING_SHRANK))
        elif before.id != NOT_LISTED:
            changes.append(stack.change(What.LISTED if stack.listing else What.LISTING_ENDED))
    if asset_ids:
        listings.unlist_assets(seller=seller, asset_ids=asset_ids)
    return Outcome(asset_ids, changes, [])


def _read(seller: int, shown: Mapping[int, Shown | None]) -> list[_Stack]:
    """Those that are gone are read too, to be named. At least one must still be held."""
    asset_ids = listings.distinct_ids(list(shown))
    own = Asset.objects.filter(owner=seller, pk__in=asset_ids).select_related("itemdef").in_bulk()
    if len(own) < len(asset_ids) or not any(asset.quantity for asset in own.values()):
        raise assets.AssetNotHeld("That item is not in the player's inventory")
    listed = {each.asset_id: each for each in Listing.objects.filter(asset__in=own, quantity__gt=0)}
    pairs = ((own[pk], listed.get(pk)) for pk in asset_ids)
    return [_Stack(*pair, shown[pair[0].pk] or Shown.of_stack(*pair)) for pair in pairs]


def _what_happened(stack: _Stack) -> What | None:
    before, now = stack.before, stack.now
    if not stack.asset.quantity:
        return What.GONE
    if now == before:
        return None
    if now.id != before.id:
        return What.LISTED if stack.listing else What.LISTING_ENDED
    if stack.listing:
        return What.LISTING_SHRANK if before.has_only_shrunk_to(now) else What.LISTING_EDITED
    if now.terms != before.terms:
        return What.ALTERED
    return What.GREW if now.units > before.units else What.SHRANK


def _units_to_list(stack: _Stack, what: What | None, amount: int | None) -> int:
    asked = amount or stack.before.units
    match what:
        case None | What.GREW:
            return asked
        case What.SHRANK:
            return min(asked, stack.asset.quantity)
        case What.LISTING_SHRANK:
            # The units that have left were among those asked for.
            return min(asked - (stack.before.units - stack.now.units), stack.asset.quantity)
        case _:
            return 0

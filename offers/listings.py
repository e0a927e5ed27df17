"""Putting items up for sale, taking them down, and buying them outright."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from economy.base import clock
from economy.base.errors import InvalidInput, Refusal
from economy.base.parsing import INT64_MAX, parse_int
from economy.base.sql import Statement
from economy.ledger import actors, assets, holders, locks
from economy.ledger.models import Asset
from economy.ledger.postings import InsufficientFunds
from economy.ledger.standings import Standing
from economy.pauses import gate
from economy.pauses.models import Scope
from economy.players.identity import PlayerFrozen
from offers import book, errors, market_items, pricing, sales, validity
from offers.models import BuyOrder, Listing
from offers.sales import Receipt

MOST_ASSETS_PER_CALL = 500


class _Units(NamedTuple):
    itemdef_id: int
    tags: list[str]
    units: int


_ITEMS_OF = Statement(
    "items_of_assets",
    "SELECT itemdef_id FROM ledger_asset WHERE id = ANY (%(ids)s::numeric[])",
    row=int,
)
_UNITS_WITH_BIDS = Statement(
    "units_with_bids",
    """SELECT itemdef_id, tags, sum(quantity) AS units FROM ledger_asset AS asset
       WHERE id = ANY (%(ids)s::numeric[]) AND owner_id = %(seller)s AND EXISTS (
           SELECT FROM offers_buyorder
           WHERE itemdef_id = asset.itemdef_id AND quantity > 0 AND price >= %(price)s
               AND tags <@ asset.tags)
       GROUP BY 1, 2""",
    row=_Units,
)


@locks.transaction()
def list_assets(
    *,
    seller: int,
    asset_ids: Sequence[int],
    price: int,
    amount: int | Mapping[int, int] | None = None,
) -> list[Receipt]:
    """List or reprice all of the assets, or none. Return what sold at once to buy orders.

    `amount` is how many units of each stack: one number, or one for each asset id. Left out, it
    is the whole stack for a new listing and stays as it is for a repriced one.
    """
    price = pricing.parse_price(price)
    asset_ids = distinct_ids(asset_ids)
    amounts = amount if isinstance(amount, Mapping) else dict.fromkeys(asset_ids, amount)
    for units in amounts.values():
        if units is not None:
            parse_int(units, "amount", least=1, most=INT64_MAX)
    standings = lock_for_listing(seller, asset_ids, price)
    saved = _save_listings(assets.get_held(seller, asset_ids), seller, price, amounts)
    wanted = {row.itemdef_id for row in _units_with_bids(seller, asset_ids, price)}
    return [
        receipt
        for listing in saved
        if listing.itemdef_id in wanted
        for receipt in _sell_to_bids(listing, standings)
    ]


def lock_for_listing(seller: int, asset_ids: list[int], price: int) -> dict[int, Standing]:
    """The items' books, the seller, and whoever would buy any of these stacks at once."""
    itemdefids = set(_ITEMS_OF.run(ids=asset_ids))
    gate.require_unpaused(Scope.MARKET, itemdefids)
    locks.lock_books(itemdefids)

    def find_players() -> set[int]:
        kinds = _units_with_bids(seller, asset_ids, price)
        # Copies with other tags may fill a bid first, so each kind looks as deep as all together.
        units: Counter[int] = Counter()
        for kind in kinds:
            units[kind.itemdef_id] += kind.units
        bids = (
            bid
            for item, tags, _ in kinds
            for bid in _bids_for(item, tags, units[item], price, seller)
        )
        return {seller, *(bid.buyer_id for bid in bids)}

    standings = locks.lock_discovered(find_players)
    if standings[seller].is_frozen:
        raise PlayerFrozen
    if standings[seller].is_trade_banned:
        raise errors.TradeBanned
    return standings


@locks.transaction()
def unlist_assets(*, seller: int, asset_ids: Sequence[int]) -> None:
    """Take the seller's assets off the market. One that is not listed needs nothing done."""
    asset_ids = distinct_ids(asset_ids)
    locks.lock_player(seller)
    assets.get_held(seller, asset_ids)
    end_listings(list(Listing.objects.filter(asset__in=asset_ids, quantity__gt=0)))


def end_listings(listings: list[Listing]) -> None:
    """Their sellers are locked."""
    listing_ids = [listing.pk for listing in listings]
    Listing.objects.filter(pk__in=listing_ids).update(quantity=0)
    validity.close_invalid_on(listing_ids)


@locks.transaction()
def buy(
    *, buyer: int, asset_id: int, price: int, amount: int = 1, listing_id: int | None = None
) -> Receipt:
    """`price` and `listing_id` are what the buyer saw. Only a lower price may have changed."""
    parse_int(amount, "amount", least=1, most=INT64_MAX)
    standing = locks.lock_players(buyer, *book.sellers_of(asset_id))[buyer]
    if standing.is_frozen:
        raise PlayerFrozen
    listing, precedent = book.get_listing_to_buy(buyer, asset_id, listing_id)
    if listing.seller_id == buyer:
        raise errors.OwnItem
    if listing.price > price:
        raise errors.PriceChanged.risen_to(listing.price)
    if amount > listing.quantity:
        raise errors.NotEnoughListed(
            _("Only %(units)d left for sale") % {"units": listing.quantity}
        )
    if listing.price * amount > standing.balance:
        raise InsufficientFunds
    actor = actors.player(buyer)
    return sales.sell(
        listing,
        buyer=standing,
        price=listing.price,
        quantity=amount,
        actor=actor,
        precedent=precedent,
    )


def require_listable(asset: Asset) -> None:
    if asset.is_sandbox or not asset.itemdef.tradable:
        raise errors.CannotList(_("%(name)s is not tradable") % {"name": asset.itemdef.shown_name})
    if not market_items.includes(asset.itemdef):
        raise errors.CannotList(
            _("%(name)s is off the market") % {"name": asset.itemdef.shown_name}
        )
    if asset.is_trade_locked:
        until = f"{timezone.localtime(asset.tradable_after):%Y-%m-%d %H:%M %Z}"
        words = {"name": asset.itemdef.shown_name, "until": until}
        raise errors.CannotList(_("%(name)s is trade-locked until %(until)s") % words)
    assets.require_settled(asset)


def is_listable(asset: Asset) -> bool:
    try:
        require_listable(asset)
    except Refusal:
        return False
    return True


def distinct_ids(asset_ids: Sequence[int]) -> list[int]:
    if not 0 < len(asset_ids) <= MOST_ASSETS_PER_CALL:
        raise InvalidInput(_("Choose from 1 to %(most)d items") % {"most": MOST_ASSETS_PER_CALL})
    return list(dict.fromkeys(asset_ids))


def _save_listings(
    stacks: dict[int, Asset], seller: int, price: int, amounts: Mapping[int, int | None]
) -> list[Listing]:
    standing = {
        each.asset_id: each for each in Listing.objects.filter(asset__in=stacks, quantity__gt=0)
    }
    saved = []
    for asset in stacks.values():
        require_listable(asset)
        amount = amounts[asset.pk]
        if amount is not None and amount > asset.quantity:
            words = {"name": asset.itemdef.shown_name, "units": asset.quantity}
            raise errors.CannotList(_("The stack of %(name)s holds only %(units)d") % words)
        listing = standing.get(asset.pk) or Listing(
            seller_id=seller, itemdef_id=asset.itemdef_id, quantity=asset.quantity
        )
        quantity = amount or listing.quantity
        if price != listing.price or quantity > listing.quantity:
            listing.listed_at = clock.now()
        listing.asset, listing.price, listing.quantity = asset, price, quantity
        saved.append(listing)
    Listing.objects.bulk_create(
        saved,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["price", "quantity", "listed_at"],
    )
    return saved


def _units_with_bids(seller: int, asset_ids: list[int], price: int) -> list[_Units]:
    """The units in these stacks that someone would buy at `price`, by item and tags."""
    return _UNITS_WITH_BIDS.run(seller=seller, ids=asset_ids, price=price)


def _bids_for(
    itemdefid: int, tags: list[str], units: int, price: int, seller: int
) -> list[BuyOrder]:
    crossing = book.buy_orders_for(itemdefid, tags).filter(price__gte=price).exclude(buyer=seller)
    return book.first_units(crossing, units)


def _sell_to_bids(listing: Listing, standings: dict[int, Standing]) -> list[Receipt]:
    receipts = []
    kind = listing.itemdef_id, listing.asset.tags
    for bid in _bids_for(*kind, listing.quantity, listing.price, listing.seller_id):
        quantity = min(bid.quantity, listing.quantity)
        bid.quantity -= quantity
        bid.save(update_fields=["quantity"])
        receipts.append(
            sales.sell(
                listing,
                buyer=standings[bid.buyer_id],
                payer=holders.hold(bid.buyer_id),
                price=bid.price,
                quantity=quantity,
                buy_order_id=bid.pk,
                actor=actors.player(listing.seller_id),
            )
        )
    return receipts

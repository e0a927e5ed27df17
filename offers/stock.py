"""What a player has on sale and what they have not, with like assets together."""

from dataclasses import dataclass, field
from typing import Any

from django.db.models import Case, F, FilteredRelation, Q, When
from django.db.models.functions import Coalesce

from economy.catalog.models import ItemDef
from economy.ledger.drafts import merge_key
from economy.ledger.models import Asset
from offers import listings, market_items

_ALL = slice(None)


@dataclass
class Pile:
    """Assets that differ in nothing but their ids."""

    price: int | None
    is_listable: bool
    assets: list[Asset] = field(default_factory=list)
    units: int = 0


def on_sale(steamid: int, part: slice = _ALL) -> list[Pile]:
    """`part` counts assets, in the order of their items and then their ids."""
    listed = _held(steamid).filter(market_items.OF_ONE, listing__isnull=False)
    return _piles(listed.annotate(units=F("listing__quantity"), price=F("listing__price"))[part])


def not_on_sale(steamid: int, part: slice = _ALL) -> list[Pile]:
    """A stack that is partly listed is here with the rest of its units."""
    listed = Case(When(market_items.OF_ONE, then="listing__quantity"))
    units = F("quantity") - Coalesce(listed, 0)
    return _piles(_held(steamid).annotate(units=units).filter(units__gt=0)[part])


def _held(steamid: int) -> Any:
    listing = FilteredRelation("listings", condition=Q(listings__quantity__gt=0))
    shown = Asset.objects.held_by(steamid).filter(itemdef__game_only=False)
    return shown.annotate(listing=listing).order_by("itemdef", "pk")


def _piles(assets: Any) -> list[Pile]:
    itemdefs = ItemDef.objects.in_bulk({asset.itemdef_id for asset in assets})
    piles: dict[object, Pile] = {}
    for asset in assets:
        asset.itemdef = itemdefs[asset.itemdef_id]
        terms = getattr(asset, "price", None), listings.is_listable(asset)
        pile = piles.setdefault((merge_key(asset), terms), Pile(*terms))
        pile.assets.append(asset)
        pile.units += asset.units
    return list(piles.values())

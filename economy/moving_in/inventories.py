"""Copies one player's inventory, in one transaction, without ever copying a unit twice.

Between two runs an item at the source may get a new id, by a split, a merge or a trade. So an id
that is new proves nothing, and units are counted instead: for each item, for each of the player's
definitions, and for each original item across all the players who got part of it.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import QuerySet

from economy.base import clock
from economy.base.errors import Refusal
from economy.base.parsing import INT64_MAX, parse_int, parse_text
from economy.catalog import grammars
from economy.catalog.models import ItemDef
from economy.inventory.errors import BrokenDefinition, UnknownItem
from economy.inventory.models import PromoClaim
from economy.inventory.properties import parse_properties
from economy.inventory_client import InventoryClient, Item
from economy.ledger import actors, locks
from economy.ledger.drafts import Draft
from economy.ledger.models import Asset, Kind, Origin
from economy.ledger.postings import post
from economy.moving_in.models import CopiedItem

BATCH_SIZE = 2000


class Copied(NamedTuple):
    new: int  # items, of which a stack is one
    already_here: int
    left_behind: list[str]  # each says which item, and why


def has_been_copied(steamid: int) -> bool:
    return CopiedItem.objects.filter(steamid=steamid).exists()


def copy_inventory(source: InventoryClient, steamid: int) -> Copied:
    items = _held_items(source, steamid)
    originals = {item.original_itemid for item in items}
    sharers = _copies_of(originals).exclude(steamid=steamid).values_list("steamid", flat=True)
    elsewhere = [item for other in set(sharers) for item in _held_items(source, other)]
    with locks.transaction():
        locks.lock_player(steamid)
        return _copy(steamid, items, _Allowance(steamid, items, elsewhere))


class _Allowance:
    """Units that the source has and that were not copied yet, by each of the three counts."""

    def __init__(self, steamid: int, items: list[Item], elsewhere: list[Item]) -> None:
        self._by_item = _units((item.itemid, item.quantity) for item in items)
        self._by_itemdef = _units((item.itemdefid, item.quantity) for item in items)
        self._by_original = _units((i.original_itemid, i.quantity) for i in items + elsewhere)
        own = CopiedItem.objects.filter(steamid=steamid)
        self._by_item -= _units(own.values_list("itemid", "quantity"))
        self._by_itemdef -= _units(own.values_list("itemdefid", "quantity"))
        related = _copies_of({item.original_itemid for item in items})
        self._by_original -= _units(related.values_list("original_itemid", "quantity"))

    def due_to_player(self, item: Item) -> int:
        return min(self._by_item[item.itemid], self._by_itemdef[item.itemdefid])

    def take(self, item: Item) -> int:
        units = min(self.due_to_player(item), self._by_original[item.original_itemid])
        self._by_itemdef[item.itemdefid] -= units
        self._by_original[item.original_itemid] -= units
        return units


def _copy(steamid: int, items: list[Item], allowance: _Allowance) -> Copied:
    itemdefs = ItemDef.objects.in_bulk({item.itemdefid for item in items})
    copies: list[tuple[Item, Asset, int]] = []
    already_here, left_behind = 0, []
    for item in items:
        if not (due := allowance.due_to_player(item)):
            already_here += 1
            continue
        try:
            asset = _asset_like(item, steamid, itemdefs.get(item.itemdefid))
        except Refusal as refusal:
            left_behind.append(f"Item {item.itemid}: {refusal}")
            continue
        if units := allowance.take(item):
            copies.append((item, asset, units))
        if units < due:
            left_behind.append(
                f"Item {item.itemid}: {due - units} of its {item.quantity} came from item"
                f" {item.original_itemid}, which is already copied"
            )
    for start in range(0, len(copies), BATCH_SIZE):
        _mint(steamid, copies[start : start + BATCH_SIZE])
    _mark_promos_claimed(steamid, copies)
    return Copied(len(copies), already_here, left_behind)


def _asset_like(item: Item, steamid: int, itemdef: ItemDef | None) -> Asset:
    if itemdef is None:
        raise UnknownItem(item.itemdefid)
    if not itemdef.is_holdable:
        raise BrokenDefinition(f"Item definition {itemdef.pk} is a {itemdef.type}, not an item")
    parse_int(item.quantity, "Its quantity", least=1, most=INT64_MAX)
    tags = grammars.parse_tags(parse_text(";".join(item.tags), "Its tags", longest=10_000))
    return Asset(
        itemdef=itemdef,
        owner_id=steamid,
        origin=Origin.IMPORT,
        tags=sorted(set(tags) - set(itemdef.tags)),
        properties=parse_properties(item.properties),
        tradable_after=item.tradable_after,
    )


def _mint(steamid: int, copies: list[tuple[Item, Asset, int]]) -> None:
    draft = Draft(kind=Kind.IMPORT, actor=actors.COMMAND_LINE)
    for _, asset, units in copies:
        draft.mint(asset, units)
    post(draft)
    CopiedItem.objects.bulk_create(
        CopiedItem(
            asset_id=asset.pk,
            steamid=steamid,
            itemid=item.itemid,
            original_itemid=item.original_itemid,
            itemdefid=item.itemdefid,
            quantity=units,
        )
        for item, asset, units in copies
    )


def _mark_promos_claimed(steamid: int, copies: list[tuple[Item, Asset, int]]) -> None:
    """Valve does not say which promos a player has had, but holding one is good evidence."""
    claimed_at = {
        item.itemdefid: item.acquired_at or clock.now()
        for item, asset, _ in copies
        if "promo" in asset.itemdef.properties
    }
    PromoClaim.objects.bulk_create(
        (
            PromoClaim(player_id=steamid, itemdef_id=pk, claimed_at=at)
            for pk, at in claimed_at.items()
        ),
        ignore_conflicts=True,
    )


def _held_items(source: InventoryClient, steamid: int) -> list[Item]:
    held = {item.itemid: item for item in source.get_inventory(steamid) if item.is_held}
    return [held[itemid] for itemid in sorted(held)]


def _copies_of(original_itemids: set[int]) -> QuerySet[CopiedItem]:
    return CopiedItem.objects.filter(original_itemid__in=original_itemids)


def _units(counts: Iterable[tuple[int, int]]) -> Counter[int]:
    units = Counter[int]()
    for key, quantity in counts:
        units[key] += quantity
    return units

"""How likely a bundle or generator is to give each item: what a crate shows before it is opened."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import prod
from typing import NamedTuple

from economy.catalog.bundles import Contents, parts_of
from economy.catalog.models import MAX_DEPTH, ItemDef

CONTENTS_FIELD = "container_contents_generator"


class Prize(NamedTuple):
    itemdef: ItemDef
    chance: float  # of at least one unit, from 0 to 1


class Odds(NamedTuple):
    prizes: list[Prize]  # the likeliest first
    of_nothing: float


class _Chances(NamedTuple):
    by_itemdefid: Mapping[int, float]
    of_nothing: float


class _Broken(Exception):
    """What cannot be granted has no odds."""


def is_crate(itemdef: ItemDef) -> bool:
    return itemdef.is_holdable and CONTENTS_FIELD in itemdef.properties


def of_crates(itemdefs: Iterable[ItemDef]) -> dict[int, Odds]:
    """By itemdefid, for those that say what they hold. A query for each level of contents."""
    named = {each.pk: each.properties[CONTENTS_FIELD] for each in itemdefs if is_crate(each)}
    contents = Contents.load(ItemDef.objects.in_bulk(set(named.values())).values())
    found = {pk: of(generator_id, contents) for pk, generator_id in named.items()}
    return {pk: odds for pk, odds in found.items() if odds}


def of(itemdefid: int, contents: Contents) -> Odds | None:
    """For one unit, or None if the definition cannot be granted."""
    itemdefs = {each.pk: each for each in contents.within(itemdefid)}
    known: dict[int, _Chances] = {}

    def chances(pk: int, depth: int) -> _Chances:
        if pk not in itemdefs or depth > MAX_DEPTH:
            raise _Broken
        if pk not in known:
            parts = [(chances(part, depth + 1), n) for part, n in parts_of(itemdefs[pk])]
            known[pk] = _combine(itemdefs[pk], parts)
        return known[pk]

    try:
        by_itemdefid, of_nothing = chances(itemdefid, 0)
    except _Broken:
        return None
    ranked = sorted(by_itemdefid.items(), key=lambda pair: (-pair[1], pair[0]))
    return Odds([Prize(itemdefs[pk], chance) for pk, chance in ranked], of_nothing)


def can_give_nothing(itemdefid: int, contents: Contents) -> bool:
    odds = of(itemdefid, contents)
    return odds is not None and odds.of_nothing > 0


def _combine(itemdef: ItemDef, parts: list[tuple[_Chances, int]]) -> _Chances:
    if itemdef.is_holdable:
        return _Chances({itemdef.pk: 1.0}, 0.0)
    if itemdef.type == ItemDef.Type.TAG_GENERATOR or "bundle" not in itemdef.properties:
        raise _Broken
    found = defaultdict[int, float](float)
    if itemdef.type == ItemDef.Type.BUNDLE or not parts:
        for part, count in parts:
            for pk, chance in part.by_itemdefid.items():
                in_any_unit = chance if count == 1 else 1 - (1 - chance) ** count
                found[pk] += (1 - found[pk]) * in_any_unit
        return _Chances(found, prod(part.of_nothing**count for part, count in parts))
    total = sum(weight for _, weight in parts)
    for part, weight in parts:
        for pk, chance in part.by_itemdefid.items():
            found[pk] += chance * weight
    of_nothing = sum(part.of_nothing * weight for part, weight in parts)
    return _Chances({pk: weight / total for pk, weight in found.items()}, of_nothing / total)

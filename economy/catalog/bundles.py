"""What a definition unpacks into, at any depth."""

from collections.abc import Iterable, Mapping

from economy.base import keys
from economy.catalog import grammars
from economy.catalog.models import GENERATOR_TYPES, MAX_DEPTH, ItemDef

MAX_NEW_ITEMS = 10_000  # in one call; a stack counts as one
MAX_STEPS = 100_000  # in one call: each random draw, and each entry of a bundle that is opened

_DECIDING_FIELDS = ("bundle", "tags", "tag_generators")


class Contents:
    """Reads bundles within a catalog, or within as much of it as they reach."""

    def __init__(self, itemdefs: Mapping[int, ItemDef]) -> None:
        self._itemdefs = itemdefs

    @classmethod
    def load(cls, itemdefs: Iterable[ItemDef]) -> "Contents":
        """A query for each level of parts."""
        found = level = {each.pk: each for each in itemdefs}
        for _ in range(MAX_DEPTH):
            named = {pk for each in level.values() for pk, _ in parts_of(each)}
            level = ItemDef.objects.in_bulk(named - found.keys())
            found |= level
        return cls(found)

    def within(self, itemdefid: int) -> list[ItemDef]:
        """The definition and all that it can unpack into, by id."""
        found: dict[int, ItemDef] = {}
        waiting = [itemdefid]
        while waiting:
            pk = waiting.pop()
            if pk not in found and pk in self._itemdefs:
                found[pk] = self._itemdefs[pk]
                waiting += [part.itemdefid for part in parts_of(found[pk])]
        return [found[pk] for pk in sorted(found)]

    def rolled(self, itemdefid: int) -> list[int]:
        """The generators, of items or of tags, that decide what a unit gives."""
        generators = set[int]()
        for wrapper in self._wrappers(itemdefid):
            generators.update(wrapper.readable("tag_generators", grammars.parse_ids))
            if wrapper.type in GENERATOR_TYPES:
                generators.add(wrapper.pk)
        return sorted(generators)

    def digest(self, itemdefid: int) -> str:
        """Changes when an import changes what a unit gives."""
        facts = [
            (each.pk, str(each.type), [each.properties.get(name) for name in _DECIDING_FIELDS])
            for each in self._wrappers(itemdefid)
        ]
        return keys.digest(ascii(facts))[:16]

    def _wrappers(self, itemdefid: int) -> list[ItemDef]:
        return [each for each in self.within(itemdefid) if not each.is_holdable]


def parts_of(itemdef: ItemDef) -> list[grammars.Part]:
    """What it can give. A part with a quantity or weight of 0 is none."""
    if itemdef.is_holdable or itemdef.type == ItemDef.Type.TAG_GENERATOR:
        return []
    return [part for part in itemdef.readable("bundle", grammars.parse_bundle) if part.number]

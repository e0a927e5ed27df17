"""Accessories: a copy's own tag `sticker:131` attaches definition 131 to it, if the copy's
definition has `"accessory_tag": "sticker"`."""

import re
from collections.abc import Iterable

from economy.catalog.models import ItemDef

DESCRIPTION = "accessory_description"  # on the accessory; its `%name%` is a property of the copy

_NAMES_A_DEFINITION = re.compile(r"([^:]+):([0-9]{1,10})")


class Accessories:
    """Serves one page or call. All that it was told to `expect` is read in one query."""

    def __init__(self) -> None:
        self._expected = set[int]()
        self._known: dict[int, ItemDef | None] = {}

    def expect(self, tags: Iterable[str]) -> None:
        found = filter(None, map(_NAMES_A_DEFINITION.fullmatch, tags))
        self._expected.update(int(each[2]) for each in found)

    def attached(self, itemdef: ItemDef, own_tags: Iterable[str]) -> dict[str, ItemDef]:
        """The accessories on a copy of the definition, by the tag that attaches each."""
        category = itemdef.properties.get("accessory_tag")
        return self._named([tag for tag in own_tags if tag.partition(":")[0] == category])

    def unattached(self, tags: Iterable[str]) -> dict[str, ItemDef]:
        """The tools that attach themselves by one of these tags, by that tag."""
        return {
            tag: named
            for tag, named in self._named(list(tags)).items()
            if named.type == ItemDef.Type.TAG_TOOL and tag in named.tags
        }

    def _named(self, tags: list[str]) -> dict[str, ItemDef]:
        ids = {tag: int(found[2]) for tag in tags if (found := _NAMES_A_DEFINITION.fullmatch(tag))}
        if missing := set(ids.values()) - self._known.keys():
            missing |= self._expected - self._known.keys()
            self._known |= dict.fromkeys(missing) | ItemDef.objects.in_bulk(missing)
        return {tag: named for tag, pk in ids.items() if (named := self._known[pk])}

"""Tags as players read them: in their language, in the studio's order, less those it hides."""

from collections.abc import Iterable
from functools import cached_property
from math import inf
from typing import NamedTuple

from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce

from economy.catalog.accessories import Accessories
from economy.catalog.models import ItemDef, TagLabel


class Label(NamedTuple):
    tag: str  # `category:value`
    category_name: str
    name: str

    @property
    def category(self) -> str:
        return self.tag.partition(":")[0]

    def __str__(self) -> str:
        return f"{self.category_name}: {self.name}"


class _Entry(NamedTuple):
    position: float = inf
    name: str | None = None
    is_hidden: bool = False


class Labels:
    """Serves one page or call, in a language by Steam's name for it.

    It reads the studio's labels once, when the first tag is asked about.
    """

    def __init__(self, language: str = "english") -> None:
        self.language = language
        self.accessories = Accessories()

    def shown(self, tags: Iterable[str], itemdef: ItemDef | None = None) -> list[Label]:
        """What the studio has not put in order comes last, as given.

        Pass the definition of the item that has the tags, so that its accessories are named.
        """
        visible = [tag for tag in dict.fromkeys(tags) if not self.is_hidden(tag)]
        named = self.accessories.unattached(visible)
        if itemdef:
            named |= self.accessories.attached(itemdef, visible)
        return [self._label(tag, named.get(tag)) for tag in sorted(visible, key=self._place)]

    def by_category(self, tags: Iterable[str]) -> list[list[Label]]:
        return in_categories(self.shown(tags))

    def is_hidden(self, tag: str) -> bool:
        return any(entry.is_hidden for entry in self._entries_of(tag))

    def _label(self, tag: str, accessory: ItemDef | None) -> Label:
        category, _, value = tag.partition(":")
        of_category, of_tag = self._entries_of(tag)
        name = of_tag.name or (accessory and accessory.text("name", self.language))
        return Label(tag, of_category.name or _words(category), name or _words(value))

    def _place(self, tag: str) -> list[float]:
        return [entry.position for entry in self._entries_of(tag)]

    def _entries_of(self, tag: str) -> list[_Entry]:
        return [self._entries.get(key, _Entry()) for key in (tag.partition(":")[0], tag)]

    @cached_property
    def _entries(self) -> dict[str, _Entry]:
        keys = (f"name_{self.language}", "name_english", "name")
        name = Coalesce(*(KT(f"names__{key}") for key in keys))
        rows = TagLabel.objects.order_by("position").values_list("tag", name, "hidden")
        entries: dict[str, _Entry] = {}
        for position, (tag, text, is_hidden) in enumerate(rows):
            # A category stands where it, or one of its tags, is first named.
            first = entries.setdefault(tag.partition(":")[0], _Entry(position))
            entries[tag] = _Entry(position if ":" in tag else first.position, text, is_hidden)
        return entries


def in_categories(labels: Iterable[Label]) -> list[list[Label]]:
    """A list for each category, in the order that they first come."""
    groups: dict[str, list[Label]] = {}
    for label in labels:
        groups.setdefault(label.category, []).append(label)
    return list(groups.values())


def _words(token: str) -> str:
    return token[:1].upper() + token[1:].replace("_", " ")

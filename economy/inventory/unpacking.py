"""Turns bundles and generators into the plain items that they stand for."""

import secrets
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple, TypeVar

from economy.catalog import bundles, grammars
from economy.catalog.models import MAX_DEPTH, ItemDef
from economy.inventory.definitions import get_itemdefs, read_field
from economy.inventory.errors import BrokenDefinition, LimitExceeded

MAX_STEPS = bundles.MAX_STEPS

Outcome = TypeVar("Outcome")


class Product(NamedTuple):
    """A holdable item, with the tags that it picked up on the way."""

    itemdef: ItemDef
    tags: frozenset[str]


class Unpacker:
    """Serves one call, within one budget of steps.

    All that the given definitions could yield is loaded and read first, a query per level. So a
    generator with an undefined outcome always fails, rather than only when that outcome is drawn,
    which would let a retry skew the odds.
    """

    def __init__(self, itemdefids: Iterable[int]) -> None:
        self._itemdefs: dict[int, ItemDef] = {}
        self._contents: dict[int, Sequence[tuple[int, int]]] = {}
        self._tag_generators: dict[int, Sequence[int]] = {}
        self._weighted_tags: dict[int, Sequence[tuple[str, int]]] = {}
        self._steps = 0
        wanted = set(itemdefids)
        for _ in range(MAX_DEPTH + 1):
            wanted = self._load(wanted) - self._itemdefs.keys()
            if not wanted:
                self._check_types()
                return
        raise _too_deep()

    @property
    def itemdefids(self) -> set[int]:
        """The given definitions, and all that they could yield or draw on."""
        return set(self._itemdefs)

    def unpack(self, itemdefid: int, quantity: int) -> Counter[Product]:
        self._require_item(itemdefid)
        products = Counter[Product]()
        self._unpack(products, self._itemdefs[itemdefid], quantity, ())
        return products

    def draw_tags(self, generator_id: int, count: int) -> list[str]:
        """None at all if every weight is 0."""
        self._require_tag_generator(generator_id)
        return self._draw(self._weighted_tags[generator_id], count)

    def possible_tags(self, generator_id: int) -> list[str]:
        self._require_tag_generator(generator_id)
        return [tag for tag, _ in self._weighted_tags[generator_id]]

    def _check_types(self) -> None:
        for pk, contents in self._contents.items():
            for part, _ in contents:
                self._require_item(part)
            for generator_id in self._tag_generators[pk]:
                self._require_tag_generator(generator_id)

    def _require_item(self, itemdefid: int) -> None:
        if itemdefid in self._weighted_tags:
            raise BrokenDefinition(f"Item definition {itemdefid} is a tag generator, not an item")

    def _require_tag_generator(self, itemdefid: int) -> None:
        if itemdefid not in self._weighted_tags:
            raise BrokenDefinition(f"Item definition {itemdefid} is not a tag generator")

    def _load(self, itemdefids: set[int]) -> set[int]:
        """Return the ids that these definitions name in turn."""
        found = get_itemdefs(itemdefids)
        self._itemdefs |= found
        named = set[int]()
        for pk, itemdef in found.items():
            if itemdef.type == ItemDef.Type.TAG_GENERATOR:
                self._weighted_tags[pk] = _read_weighted_tags(itemdef)
            elif not itemdef.is_holdable:
                self._contents[pk] = _read_contents(itemdef)
                self._tag_generators[pk] = read_field(itemdef, "tag_generators", grammars.parse_ids)
                named.update(self._tag_generators[pk], (part for part, _ in self._contents[pk]))
        return named

    def _unpack(
        self, products: Counter[Product], itemdef: ItemDef, quantity: int, path: tuple[ItemDef, ...]
    ) -> None:
        if itemdef.is_holdable:
            products.update(self._tagged(itemdef, quantity, path))
            return
        if len(path) == MAX_DEPTH:
            raise _too_deep()
        contents = self._contents[itemdef.pk]
        if itemdef.type == ItemDef.Type.BUNDLE:
            self._spend(len(contents))
            parts = [(part, count * quantity) for part, count in contents]
        else:
            parts = list(Counter(self._draw(contents, quantity)).items())
        for part, count in parts:
            self._unpack(products, self._itemdefs[part], count, (*path, itemdef))

    def _tagged(
        self, itemdef: ItemDef, quantity: int, path: tuple[ItemDef, ...]
    ) -> dict[Product, int]:
        fixed = frozenset(tag for wrapper in path for tag in wrapper.tags)
        generators = [each for wrapper in path for each in self._tag_generators[wrapper.pk]]
        draws = [tags for each in generators if (tags := self.draw_tags(each, quantity))]
        if not draws:
            return {Product(itemdef, fixed): quantity}
        return Counter(Product(itemdef, fixed.union(tags)) for tags in zip(*draws, strict=True))

    def _draw(self, weighted: Sequence[tuple[Outcome, int]], count: int) -> list[Outcome]:
        """In whole numbers, so that the odds are exactly the weights."""
        if not weighted:
            return []
        self._spend(count + len(weighted))
        bounds = list(accumulate(weight for _, weight in weighted))
        tickets = (secrets.randbelow(bounds[-1]) for _ in range(count))
        return [weighted[bisect_right(bounds, ticket)][0] for ticket in tickets]

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise LimitExceeded(f"One call can take at most {MAX_STEPS} steps to unpack")


def _read_contents(itemdef: ItemDef) -> list[grammars.Part]:
    contents = read_field(itemdef, "bundle", grammars.parse_bundle)
    if not contents:
        raise BrokenDefinition(f"Item definition {itemdef.pk} yields no item")
    return [part for part in contents if part.number]


def _read_weighted_tags(generator: ItemDef) -> list[tuple[str, int]]:
    category = generator.properties.get("tag_generator_name")
    values = read_field(generator, "tag_generator_values", grammars.parse_tag_values)
    if not category or not values:
        raise BrokenDefinition(f"Item definition {generator.pk} yields no tag")
    return [(f"{category}:{value}", weight) for value, weight in values if weight]


def _too_deep() -> LimitExceeded:
    return LimitExceeded(f"Bundles and generators can nest at most {MAX_DEPTH} deep")

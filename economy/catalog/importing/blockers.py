"""Finds each definition that cannot be granted, crafted, opened or used, and the root cause."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from economy.catalog import grammars
from economy.catalog.bundles import MAX_NEW_ITEMS, MAX_STEPS, parts_of
from economy.catalog.grammars import Material
from economy.catalog.importing.reports import CatalogRefused, Problem, listed
from economy.catalog.models import MAX_DEPTH, ItemDef
from economy.catalog.odds import CONTENTS_FIELD, is_crate

Catalog = Mapping[int, ItemDef]
Unread = Collection[tuple[int | None, str]]  # the itemdefids and fields that were left out


class _Cause(NamedTuple):
    itemdefid: int
    field: str
    fault: str


class _Size(NamedTuple):
    """The most that one unit can come to."""

    depth: int = 0
    items: int = 0  # that do not stack
    draws: int = 0


class Blockers:
    """Judges a whole catalog. A bundle or generator that contains itself refuses it."""

    def __init__(self, catalog: Catalog, unread: Unread = ()) -> None:
        self._catalog = catalog
        self._unread = unread
        self._sizes: dict[int, _Size] = {}
        self._causes: dict[int, _Cause] = {}  # of all that cannot be granted, or yields no tag
        for itemdef in catalog.values():
            if itemdef.type == ItemDef.Type.TAG_GENERATOR:
                self._note(itemdef, self._why_no_tag(itemdef))
        for itemdef in _parts_first(catalog):
            self._sizes[itemdef.pk] = self._measure(itemdef)
            self._note(itemdef, self._why_not_granted(itemdef))

    def problems(self) -> Iterator[Problem]:
        for itemdef in self._catalog.values():
            if cause := self._causes.get(itemdef.pk):
                yield _blocked(itemdef, cause)
            if "exchange" in itemdef.properties:
                yield from self._crafting_problems(itemdef)
            if is_crate(itemdef):
                yield from self._opening_problems(itemdef)
            if itemdef.type == ItemDef.Type.TAG_TOOL:
                yield from self._tool_problems(itemdef)

    def _note(self, itemdef: ItemDef, cause: _Cause | None) -> None:
        if cause:
            self._causes[itemdef.pk] = cause

    def _measure(self, wrapper: ItemDef) -> _Size:
        parts = [(self._size_of(pk), number) for pk, number in parts_of(wrapper)]
        depth = 1 + max((size.depth for size, _ in parts), default=0)
        if wrapper.type == ItemDef.Type.BUNDLE or not parts:
            items = sum(size.items * count for size, count in parts)
            draws = sum(size.draws * count for size, count in parts)
        else:
            items = max(size.items for size, _ in parts)
            draws = 1 + max(size.draws for size, _ in parts)
        return _Size(depth, min(items, MAX_NEW_ITEMS + 1), min(draws, MAX_STEPS + 1))

    def _size_of(self, pk: int) -> _Size:
        is_stacked = pk not in self._catalog or self._catalog[pk].auto_stack
        return self._sizes.get(pk) or _Size(items=0 if is_stacked else 1)

    def _why_no_tag(self, generator: ItemDef) -> _Cause | None:
        return self._absent(generator, "tag_generator_name") or self._absent(
            generator, "tag_generator_values"
        )

    def _why_not_granted(self, wrapper: ItemDef) -> _Cause | None:
        size = self._sizes[wrapper.pk]
        limits = {
            f"nests more than {MAX_DEPTH} deep": size.depth > MAX_DEPTH,
            f"can give over {MAX_NEW_ITEMS} items without auto_stack": size.items > MAX_NEW_ITEMS,
            f"can take over {MAX_STEPS} random draws": size.draws > MAX_STEPS,
        }
        passed = (_Cause(wrapper.pk, "bundle", fault) for fault, is_so in limits.items() if is_so)
        return (
            self._absent(wrapper, "bundle")
            or self._among(wrapper, "bundle", [part.itemdefid for part in parts_of(wrapper)])
            or self._among(wrapper, "tag_generators", _tag_generators(wrapper))
            or next(passed, None)
        )

    def _absent(self, itemdef: ItemDef, field: str) -> _Cause | None:
        if field in itemdef.properties:
            return None
        is_unread = (itemdef.pk, field) in self._unread
        return _Cause(itemdef.pk, field, "cannot be read" if is_unread else "is not set")

    def _among(self, itemdef: ItemDef, field: str, named: list[int]) -> _Cause | None:
        """What is wrong with the references in a field, or else with what they refer to."""
        if faults := self._reference_faults(field, named):
            return _Cause(itemdef.pk, field, "; ".join(faults))
        return next((self._causes[pk] for pk in named if pk in self._causes), None)

    def _reference_faults(self, field: str, named: list[int]) -> list[str]:
        faults = []
        if missing := [pk for pk in named if pk not in self._catalog]:
            faults.append(f"refers to undefined items: {listed(dict.fromkeys(missing))}")
        defined = [self._catalog[pk] for pk in named if pk in self._catalog]
        if misfits := [each.pk for each in defined if not _fits(each, field)]:
            faults.append(f"refers to items of the wrong type: {listed(dict.fromkeys(misfits))}")
        return faults

    def _crafting_problems(self, output: ItemDef) -> Iterator[Problem]:
        recipes = _recipes(output)
        if faults := self._recipe_faults([each for recipe in recipes for each in recipe]):
            is_dead = all(map(self._recipe_faults, recipes))
            result = "it cannot be crafted" if is_dead else "not every recipe can be filled"
            yield Problem(f"{'; '.join(faults)}, so {result}", output.pk, "exchange")
        elif not all(recipes):
            message = "has a recipe that asks for nothing, which no exchange can fill"
            yield Problem(message, output.pk, "exchange")

    def _recipe_faults(self, materials: list[Material]) -> list[str]:
        named = [each.itemdefid for each in materials if each.itemdefid is not None]
        faults = self._reference_faults("exchange", named)
        if unknown := {each.tag for each in materials if each.tag} - self._known_tags:
            faults.append(f"asks for tags that no item has: {listed(sorted(unknown))}")
        return faults

    def _opening_problems(self, crate: ItemDef) -> Iterator[Problem]:
        if cause := self._among(crate, CONTENTS_FIELD, [crate.properties[CONTENTS_FIELD]]):
            yield _problem(crate, CONTENTS_FIELD, "cannot be opened", cause)
        elif self._usable_materials.isdisjoint([crate.pk, *crate.tags]):
            message = "cannot be opened, because no exchange recipe that works takes this crate"
            yield Problem(message, crate.pk, CONTENTS_FIELD)

    def _tool_problems(self, tool: ItemDef) -> Iterator[Problem]:
        generators = _tag_generators(tool)
        if cause := self._among(tool, "tag_generators", generators):
            yield _problem(tool, "tag_generators", "cannot be used", cause)
            return
        tags = {*tool.tags, *(tag for pk in generators for tag in _drawn_tags(self._catalog[pk]))}
        if not tags and "tags_to_remove_on_tool_use" not in tool.properties:
            yield Problem("is not set, so this tool changes nothing", tool.pk, "tags")
        refusals = (
            sorted(tag for tag in tags if not grammars.matches(tag, allowed))
            for allowed in self._allowances
        )
        if refused := min(refusals, key=len):
            message = (
                f"this tool fits no item: the nearest allowed_tags_from_tools lacks "
                f"{listed(refused)}"
            )
            yield Problem(message, tool.pk, "tags")

    @cached_property
    def _known_tags(self) -> set[str]:
        itemdefs = self._catalog.values()
        return {tag for each in itemdefs for tag in (*each.tags, *_drawn_tags(each))}

    @cached_property
    def _usable_materials(self) -> set[int | str | None]:
        outputs = (each for each in self._catalog.values() if "exchange" in each.properties)
        recipes = (r for each in outputs if each.pk not in self._causes for r in _recipes(each))
        working = (recipe for recipe in recipes if not self._recipe_faults(recipe))
        return {each.tag or each.itemdefid for recipe in working for each in recipe}

    @cached_property
    def _allowances(self) -> list[set[str]]:
        """Each different `allowed_tags_from_tools`, with the empty one."""
        holdable = (each for each in self._catalog.values() if each.is_holdable)
        texts = {
            "",
            *(str(each.properties.get("allowed_tags_from_tools", "")) for each in holdable),
        }
        return [grammars.parse_tag_patterns(text) for text in sorted(texts)]


def _parts_first(catalog: Catalog) -> list[ItemDef]:
    """The bundles and generators, each after those that it holds."""
    contents = {
        pk: [part.itemdefid for part in parts_of(each)]
        for pk, each in catalog.items()
        if not each.is_holdable and each.type != ItemDef.Type.TAG_GENERATOR
    }
    try:
        return [catalog[pk] for pk in TopologicalSorter(contents).static_order() if pk in contents]
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise CatalogRefused(
            f"Item {cycle[0]}, bundle: contains itself, in the cycle {listed(cycle, ' > ')}"
        ) from None


def _blocked(itemdef: ItemDef, cause: _Cause) -> Problem:
    if itemdef.type == ItemDef.Type.TAG_GENERATOR:
        return _problem(itemdef, cause.field, "yields no tag", cause)
    verbs = "granted or crafted" if "exchange" in itemdef.properties else "granted"
    field = "tag_generators" if cause.itemdefid in _tag_generators(itemdef) else "bundle"
    return _problem(itemdef, field, f"cannot be {verbs}", cause)


def _problem(itemdef: ItemDef, field: str, result: str, cause: _Cause) -> Problem:
    if cause.itemdefid == itemdef.pk:
        return Problem(f"{cause.fault}, so it {result}", itemdef.pk, cause.field)
    message = f"{result}, because the {cause.field} of item {cause.itemdefid} {cause.fault}"
    return Problem(message, itemdef.pk, field)


def _fits(named: ItemDef, field: str) -> bool:
    if field == "exchange":
        return named.is_holdable
    return (named.type == ItemDef.Type.TAG_GENERATOR) == (field == "tag_generators")


def _recipes(output: ItemDef) -> list[list[Material]]:
    recipes = output.readable("exchange", grammars.parse_exchange)
    return [[material for material in recipe if material.quantity] for recipe in recipes]


def _tag_generators(itemdef: ItemDef) -> list[int]:
    return itemdef.readable("tag_generators", grammars.parse_ids)


def _drawn_tags(generator: ItemDef) -> Iterable[str]:
    if generator.type != ItemDef.Type.TAG_GENERATOR:
        return ()
    category = generator.properties.get("tag_generator_name")
    values = generator.readable("tag_generator_values", grammars.parse_tag_values)
    return [f"{category}:{value}" for value, weight in values if weight]

"""What can be wrong with definitions whose every field is readable."""

from collections.abc import Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from economy.catalog import grammars, prices
from economy.catalog.bundles import Contents
from economy.catalog.importing.reports import CatalogRefused, Problem
from economy.catalog.models import HOLDABLE_TYPES, MAX_DEPTH, ItemDef
from economy.steam import currencies

MOST_IDS_LISTED = 20

_GENERATORS = (ItemDef.Type.GENERATOR, ItemDef.Type.PLAYTIME_GENERATOR)
_WRAPPERS = (ItemDef.Type.BUNDLE, *_GENERATORS)
_REFERRING_FIELDS = ("bundle", "exchange", "tag_generators", "container_contents_generator")

Catalog = Mapping[int, ItemDef]
Faults = Iterator[tuple[str, str]]  # a field, and what is wrong with it


def check_catalog(incoming: Catalog, stored: Mapping[int, dict[str, Any]]) -> list[Problem]:
    """Judge the incoming definitions within the catalog that they would be part of."""
    staying = stored.keys() - incoming.keys()
    catalog = {**{pk: ItemDef.from_properties(pk, stored[pk]) for pk in staying}, **incoming}
    depths = _depths(catalog)
    pricer = prices.Pricer(catalog)
    warnings = []
    for itemdefid, itemdef in incoming.items():
        faults = [
            *_type_faults(itemdef, stored.get(itemdefid, {}).get("type")),
            *_reference_faults(itemdef, catalog),
            *_price_faults(itemdef, pricer),
        ]
        if depths.get(itemdefid, 0) > MAX_DEPTH:
            faults.append(("bundle", f"nests more than {MAX_DEPTH} deep, so it cannot be granted"))
        warnings += [Problem(message, itemdefid, field) for field, message in faults]
    return [*warnings, *_rolls_for_sale(catalog, incoming)]


def _rolls_for_sale(catalog: Catalog, incoming: Catalog) -> Iterator[Problem]:
    """A stored bundle is judged too, when the file defines a part of it."""
    contents = Contents(catalog)
    for itemdefid, itemdef in catalog.items():
        if itemdef.type != ItemDef.Type.BUNDLE or not prices.has_price(itemdef):
            continue
        generators = contents.rolled(itemdefid)
        if generators and any(each.pk in incoming for each in contents.within(itemdefid)):
            message = (
                f"has a price and holds a generator ({_listed(generators)}), so a buyer can see "
                "the roll and get a refund; sell a crate that is exchanged for it instead"
            )
            yield Problem(message, itemdefid, "bundle")


def _depths(catalog: Catalog) -> dict[int, int]:
    """How many bundles and generators lie on the longest way down from each definition."""
    contents = {pk: _contents(each) for pk, each in catalog.items() if each.type in _WRAPPERS}
    depths: dict[int, int] = {}
    try:
        for itemdefid in TopologicalSorter(contents).static_order():
            depths[itemdefid] = max((depths[p] + 1 for p in contents.get(itemdefid, ())), default=0)
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise CatalogRefused(
            f"Item {cycle[0]}, bundle: contains itself, in the cycle {_listed(cycle, ' > ')}"
        ) from None
    return depths


def _contents(itemdef: ItemDef) -> list[int]:
    return [part.itemdefid for part in itemdef.readable("bundle", grammars.parse_bundle)]


def _type_faults(itemdef: ItemDef, stored_type: str | None) -> Faults:
    properties = itemdef.properties
    if stored_type in HOLDABLE_TYPES and not itemdef.is_holdable:
        yield "type", f"was {stored_type}, and players may hold it; a {itemdef.type} cannot be held"
    if itemdef.type in _WRAPPERS and "bundle" not in properties:
        yield "bundle", f"is not set, so this {itemdef.type} cannot be granted"
    if itemdef.type not in _WRAPPERS and "bundle" in properties:
        yield "bundle", f"has no effect on the type {itemdef.type}"
    if itemdef.type == ItemDef.Type.TAG_GENERATOR:
        for field in ("tag_generator_name", "tag_generator_values"):
            if field not in properties:
                yield field, "is not set, so this tag_generator yields no tag"


def _reference_faults(itemdef: ItemDef, catalog: Catalog) -> Faults:
    if itemdef.properties.keys().isdisjoint(_REFERRING_FIELDS):
        return
    recipes = itemdef.readable("exchange", grammars.parse_exchange)
    named: dict[str, list[Any]] = {
        "bundle": _contents(itemdef),
        "exchange": [material.itemdefid for recipe in recipes for material in recipe],
        "tag_generators": itemdef.readable("tag_generators", grammars.parse_ids),
        "container_contents_generator": [itemdef.properties.get("container_contents_generator")],
    }
    for field, itemdefids in named.items():
        if missing := [each for each in itemdefids if each is not None and each not in catalog]:
            yield field, f"refers to undefined items: {_listed(dict.fromkeys(missing))}"
        if misfits := [e for e in itemdefids if e in catalog and not _fits(catalog[e], field)]:
            yield field, f"refers to items of the wrong type: {_listed(dict.fromkeys(misfits))}"


def _fits(named: ItemDef, field: str) -> bool:
    if field == "exchange":
        return named.is_holdable
    return (named.type == ItemDef.Type.TAG_GENERATOR) == (field == "tag_generators")


def _price_faults(itemdef: ItemDef, pricer: prices.Pricer) -> Faults:
    fields = [field for field in ("price", "price_category") if field in itemdef.properties]
    if not fields:
        return
    field = fields[0]
    if len(fields) > 1:
        yield "price_category", "is ignored, because price is set too"
    price = itemdef.readable(field, grammars.parse_price)
    for amounts in (price.amounts, *(sale.amounts for sale in price.sales)):
        for code, amount in amounts.items():
            if amount and code != grammars.VALVE_TIER and not prices.is_chargeable(code, amount):
                yield field, f"{code}{amount} is ignored, because {_why_not_chargeable(code)}"
    if itemdef.type in _GENERATORS and any(price.amounts.values()):
        yield field, "a generator is never sold; sell a crate that is exchanged for it"
    is_priced_by_parts = prices.costs_its_parts(itemdef) and prices.is_offered(itemdef)
    if is_priced_by_parts and not pricer.prices(itemdef.pk):
        yield field, "is not for sale: price every part in one currency, or set use_bundle_price"


def _why_not_chargeable(code: str) -> str:
    currency = currencies.BY_CODE.get(code)
    if currency is None or not currency.is_live:
        return f"Steam does not charge in {code}"
    return f"amounts are hundredths and Steam charges {code} in steps of {currency.step}"


def _listed(itemdefids: Iterable[int], separator: str = ", ") -> str:
    texts = list(map(str, itemdefids))
    rest = f" and {len(texts) - MOST_IDS_LISTED} more" if len(texts) > MOST_IDS_LISTED else ""
    return separator.join(texts[:MOST_IDS_LISTED]) + rest

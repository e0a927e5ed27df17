"""What can be wrong with definitions whose every field is readable."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from economy.catalog import grammars, market_names, odds, prices
from economy.catalog.bundles import Contents
from economy.catalog.importing import idle_fields, reports
from economy.catalog.importing.blockers import Blockers, Catalog, Unread
from economy.catalog.importing.reports import Problem, listed, quoted
from economy.catalog.models import GENERATOR_TYPES, HOLDABLE_TYPES, ItemDef
from economy.steam import currencies

MOST_IDS_LISTED = reports.MOST_IDS_LISTED


Faults = Iterator[tuple[str, str]]  # a field, and what is wrong with it


def check_catalog(
    incoming: Catalog, stored: Mapping[int, dict[str, Any]], unread: Unread = ()
) -> list[Problem]:
    """Judge the incoming definitions within the catalog that they would be part of."""
    before = {
        pk: incoming[pk]
        if pk in incoming and incoming[pk].properties == properties
        else ItemDef.from_properties(pk, properties)
        for pk, properties in stored.items()
    }
    catalog = {**before, **incoming}
    warnings = _blocked(catalog, incoming, before, unread)
    pricer = prices.Pricer(catalog)
    for itemdefid, itemdef in incoming.items():
        faults = [*_change_faults(itemdef, before.get(itemdefid)), *_price_faults(itemdef, pricer)]
        warnings += [Problem(message, itemdefid, field) for field, message in faults]
    holdable = [each for each in catalog.values() if each.is_holdable]
    if holdable and not any(each.tradable for each in holdable):
        warnings.append(Problem('No item has "tradable": true, so players can trade nothing'))
    return [
        *warnings,
        *_rolls_for_sale(catalog, incoming),
        *_shared_market_names(holdable, incoming),
        *idle_fields.check_fields(incoming.values()),
    ]


def _blocked(catalog: Catalog, incoming: Catalog, before: Catalog, unread: Unread) -> list[Problem]:
    """A stored definition is named too, when it is this import that stops it from working."""
    problems = list(Blockers(catalog, unread).problems())
    if all(each.itemdefid in incoming for each in problems):
        return problems
    known = set(Blockers(before).problems())
    return [each for each in problems if each.itemdefid in incoming or each not in known]


def _rolls_for_sale(catalog: Catalog, incoming: Catalog) -> Iterator[Problem]:
    """A stored bundle is judged too, when the file defines a part of it."""
    contents = Contents(catalog)
    for itemdefid, itemdef in catalog.items():
        if itemdef.type != ItemDef.Type.BUNDLE or not prices.has_price(itemdef):
            continue
        if not any(each.pk in incoming for each in contents.within(itemdefid)):
            continue
        if generators := contents.rolled(itemdefid):
            message = (
                f"has a price and holds a generator ({listed(generators)}), so a buyer can see "
                "the roll and get a refund; sell a crate that is exchanged for it instead"
            )
            yield Problem(message, itemdefid, "bundle")
        if odds.can_give_nothing(itemdefid, contents):
            yield Problem("can give nothing, so the store does not sell it", itemdefid, "bundle")


def _shared_market_names(holdable: list[ItemDef], incoming: Catalog) -> Iterator[Problem]:
    itemdefids = defaultdict[str, set[int]](set)
    for itemdef in holdable:
        for has_own_tags in (False, True) if itemdef.marketable else ():
            itemdefids[market_names.hash_name(itemdef, has_own_tags=has_own_tags)].add(itemdef.pk)
    told = set[int]()
    for name, sharing in itemdefids.items():
        if len(sharing) > 1 and (new := sharing & incoming.keys()) and not sharing <= told:
            told |= sharing
            message = (
                f"{quoted(name)} is shared with {listed(sorted(sharing - {max(new)}))}, so Steam's "
                "Market takes them for one item; give each a market_hash_name of its own"
            )
            yield Problem(message, max(new), "market_hash_name")


def _change_faults(itemdef: ItemDef, old: ItemDef | None) -> Faults:
    if old is None or old.type not in HOLDABLE_TYPES:
        return
    if not itemdef.is_holdable:
        yield "type", f"was {old.type}, and players may hold it; a {itemdef.type} cannot be held"
    elif old.marketable and itemdef.marketable:
        old_name, name = map(market_names.hash_name, (old, itemdef))
        if old_name != name:
            message = (
                f"changes from {quoted(old_name)} to {quoted(name)}, which leaves its listings and "
                "prices on Steam's Market behind; set market_hash_name to the old name to keep them"
            )
            yield "market_hash_name", message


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
    for sale in price.sales:
        regular, reduced = _currencies(price.amounts), _currencies(sale.amounts)
        which = f"the sale from {sale.starts_at:%Y-%m-%d}"
        if missed := regular - reduced:
            yield field, f"{which} leaves out {listed(sorted(missed))}, where the full price stays"
        if extra := reduced - regular:
            yield field, f"{which} names {listed(sorted(extra))}, which has no price outside it"
    if itemdef.type in GENERATOR_TYPES and any(price.amounts.values()):
        yield field, "a generator is never sold; sell a crate that is exchanged for it"
    is_priced_by_parts = prices.costs_its_parts(itemdef) and prices.is_offered(itemdef)
    if is_priced_by_parts and not pricer.prices(itemdef.pk):
        yield field, "is not for sale: price every part in one currency, or set use_bundle_price"


def _why_not_chargeable(code: str) -> str:
    currency = currencies.BY_CODE.get(code)
    if currency is None or not currency.is_live:
        return f"Steam does not charge in {code}"
    return f"amounts are hundredths and Steam charges {code} in steps of {currency.step}"


def _currencies(amounts: Mapping[str, int]) -> set[str]:
    return {"USD" if code == grammars.VALVE_TIER else code for code in amounts}

"""Fields that are read without fault, yet will not do what their author expects."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from django.conf import settings

from economy.catalog import grammars, prices
from economy.catalog.importing import fields
from economy.catalog.importing.reports import Problem, listed
from economy.catalog.models import HOLDABLE_TYPES, ItemDef

_PLAYTIME = ItemDef.Type.PLAYTIME_GENERATOR
_WRAPPERS = (ItemDef.Type.BUNDLE, ItemDef.Type.GENERATOR, _PLAYTIME)
_RESTRICTIONS = ("market_tradable_restriction", "market_marketable_restriction")
_ICONS = ("icon_url", "icon_url_large")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


def _is_manual_promo(itemdef: ItemDef) -> bool:
    return any(rule.kind == "manual" for rule in itemdef.readable("promo", grammars.parse_promo))


def _has_drop_window(itemdef: ItemDef) -> bool:
    return bool(itemdef.properties.get("use_drop_window", settings.DROP_WINDOW_MINUTES > 0))


def _has(field: str) -> Callable[[ItemDef], bool]:
    return lambda itemdef: bool(itemdef.properties.get(field))


class _Need(NamedTuple):
    """What a definition must be like for some fields to count, and the words for its lack."""

    fields: tuple[str, ...]
    is_met: Callable[[ItemDef], bool]
    lack: str


_FIELDS_BY_TYPES: dict[tuple[str, ...], tuple[str, ...]] = {
    _WRAPPERS: ("bundle",),
    (*_WRAPPERS, ItemDef.Type.TAG_TOOL): ("tag_generators",),
    (*_WRAPPERS, *HOLDABLE_TYPES): ("tags", "exchange", "promo", "price", "price_category"),
    HOLDABLE_TYPES: (
        *("auto_stack", "purchase_limit", "container_contents_generator"),
        *("allowed_tags_from_tools", "accessory_tag", "accessory_limit"),
    ),
    (ItemDef.Type.BUNDLE,): ("use_bundle_price", "purchase_bundle_discount"),
    (_PLAYTIME,): (
        *("use_drop_window", "drop_window", "drop_max_per_window"),
        *("use_drop_limit", "drop_limit"),
    ),
    (ItemDef.Type.TAG_GENERATOR,): ("tag_generator_name", "tag_generator_values"),
    (ItemDef.Type.TAG_TOOL,): ("tags_to_remove_on_tool_use",),
}
_NEEDS = (
    _Need(("store_images",), lambda _: False, "here: the store shows the icon"),
    _Need(("market_name",), lambda _: False, "here: Steam is given the name"),
    _Need(("market_fee",), lambda _: False, "here: Steam's default fee applies"),
    _Need(("commodity", *_RESTRICTIONS), _has("marketable"), "without marketable"),
    _Need(
        ("store_tags", "purchase_limit", "use_bundle_price"), prices.has_price, "without a price"
    ),
    _Need(("purchase_bundle_discount",), prices.costs_its_parts, "with use_bundle_price"),
    _Need(("accessory_limit",), _has("accessory_tag"), "without accessory_tag"),
    _Need(("granted_manually",), _has("promo"), "without promo"),
    _Need(("drop_window",), _has_drop_window, "without use_drop_window"),
    _Need(("drop_limit",), _has("use_drop_limit"), "without use_drop_limit"),
    _Need(("drop_start_time",), _is_manual_promo, "without the promo rule manual"),
    _Need(
        ("drop_interval",),
        lambda itemdef: itemdef.type == _PLAYTIME or _is_manual_promo(itemdef),
        "except on a playtimegenerator or a manual promo",
    ),
)
_TYPES_BY_FIELD = {field: types for types, names in _FIELDS_BY_TYPES.items() for field in names}
_NEED_BY_FIELD = {field: need for need in _NEEDS for field in need.fields}


def check_fields(itemdefs: Iterable[ItemDef]) -> list[Problem]:
    """One warning for each finding, however many definitions share it."""
    itemdefids = defaultdict[tuple[str, str], list[int]](list)
    for itemdef in itemdefs:
        for finding in _findings(itemdef):
            itemdefids[finding].append(itemdef.pk)
    problems = []
    for (field, message), found in itemdefids.items():
        first, *others = sorted(found)
        also = f" (also on {listed(others)})" if others else ""
        problems.append(Problem(message + also, first, field))
    return problems


def _findings(itemdef: ItemDef) -> Iterator[tuple[str, str]]:
    for field, value in itemdef.properties.items():
        if (meant := fields.likely_meant(field)) and meant not in itemdef.properties:
            yield field, f"is not a field of Valve's and has no effect; did you mean {meant}?"
        elif field in _ICONS and value.lower().startswith("http://"):
            yield field, "is an http:// address, which the site's pages cannot load; use https://"
        elif field in fields.NAME_FIELDS and _CONTROL.search(value):
            yield field, "holds a line break, tab or other control character"
        # An export spells out each `false` and 0, but a drop_limit of 0 is meant to stop drops.
        elif value or (field == "drop_limit" and itemdef.type == _PLAYTIME):
            if field in _TYPES_BY_FIELD and itemdef.type not in _TYPES_BY_FIELD[field]:
                yield field, f"has no effect on the type {itemdef.type}"
            elif field in _NEED_BY_FIELD and not _NEED_BY_FIELD[field].is_met(itemdef):
                yield field, f"has no effect {_NEED_BY_FIELD[field].lack}"
    days = {itemdef.properties[field] for field in _RESTRICTIONS if field in itemdef.properties}
    if len(days) > 1:
        yield _RESTRICTIONS[1], f"differs from {_RESTRICTIONS[0]}; the longer one applies to both"
    if "promo" in itemdef.properties:
        yield from _foreign_promo_rules(itemdef)


def _foreign_promo_rules(promo: ItemDef) -> Iterator[tuple[str, str]]:
    appids = {rule.appid for rule in promo.readable("promo", grammars.parse_promo)}
    for appid in sorted(appids - {0, settings.STEAM_APP_ID}):
        message = (
            f"asks about app {appid}; Steam answers only for your own apps and DLC, and for "
            "another publisher's the rule is never met"
        )
        yield "promo", message

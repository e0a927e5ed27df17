"""The one mapping from an asset to its class: all that Steam needs to show it, and no id.

Steam caches a display by class, so a class holds nothing that the display does not use.
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, NotRequired, TypedDict

from economy.base.errors import InvalidInput, Refusal
from economy.base.parsing import INT64_MAX, UINT32_MAX, parse_int
from economy.base.sql import to_json
from economy.base.wire import parse_json
from economy.catalog.accessories import DESCRIPTION, Accessories
from economy.catalog.models import ItemDef
from economy.ledger.models import Asset

CONTEXT_ID = 2
LOCK_STEP_SECONDS = 3600  # a lock is shown rounded up to this, so that items share classes
LATEST_LOCK = 253402297200  # the last hour of the year 9999
MARKET_LOCK_PROPERTY = "market_tradable_restriction"  # of an item definition, in days
RESALE_LOCK_PROPERTY = "market_marketable_restriction"
LONGEST_MARKET_LOCK_DAYS = 3650

_PROPERTY_PREFIX = "property_"


class UnknownContext(Refusal):
    code = "unknown_context"
    message = f"The only context is {CONTEXT_ID}"


class ClassProperty(TypedDict):
    name: str
    value: str
    instance: NotRequired[bool]  # does not survive a trade


@dataclass(frozen=True)
class ItemClass:
    """A class as Steam hands it back."""

    itemdefid: int
    tags: list[str] = field(default_factory=list)
    is_sandbox: bool = False
    tradable_after: datetime | None = None
    properties: dict[str, Any] = field(default_factory=dict)


def require_context(contextid: int) -> None:
    if contextid != CONTEXT_ID:
        raise UnknownContext


def market_lock_days(defined: object) -> int:
    """How long a Community Market purchase is trade-locked. A bad value must stop no delivery."""
    try:
        return min(parse_int(defined or 0, MARKET_LOCK_PROPERTY), LONGEST_MARKET_LOCK_DAYS)
    except InvalidInput:
        return 0


def lock_days_of(properties: Mapping[str, Any]) -> int:
    """An item has one lock, against trades and listings alike, so the longer restriction holds."""
    names = MARKET_LOCK_PROPERTY, RESALE_LOCK_PROPERTY
    return max(market_lock_days(properties.get(name)) for name in names)


def class_of_currency(currency_id: int) -> list[ClassProperty]:
    return [{"name": "currencyid", "value": str(currency_id)}]


def class_of_itemdef(itemdefid: int) -> list[ClassProperty]:
    return [{"name": "def_index", "value": str(itemdefid)}]


def class_of_asset(asset: Asset, accessories: Accessories | None = None) -> list[ClassProperty]:
    """Reads `asset.itemdef` and its accessories if the asset has dynamic properties."""
    found = class_of_itemdef(asset.itemdef_id)
    if asset.tags:
        found.append({"name": "tags", "value": ";".join(asset.tags)})
    if asset.is_sandbox:
        found.append({"name": "sandbox", "value": "1"})
    if asset.tradable_after and asset.is_trade_locked:
        steps = math.ceil(asset.tradable_after.timestamp() / LOCK_STEP_SECONDS)
        found.append(_instance("tradable_after", str(min(steps * LOCK_STEP_SECONDS, LATEST_LOCK))))
    texts = _descriptions(asset, accessories or Accessories()) if asset.properties else []
    for name, value in sorted(asset.properties.items()):
        # The game's other properties are its own business, and would give each item a class.
        if any(f"%{name}%" in text for text in texts):
            found.append(_instance(_PROPERTY_PREFIX + name, to_json(value)))
    return found


def parse_class(pairs: Iterable[tuple[str, str]]) -> ItemClass | int:
    """An item's class, or a currency's id. Names that are not ours are ignored."""
    values = dict(pairs)
    if "currencyid" in values:
        return parse_int(values["currencyid"], "currencyid", most=UINT32_MAX)
    if "def_index" not in values:
        raise InvalidInput("A class needs def_index or currencyid")
    lock = parse_int(values.get("tradable_after", 0), "tradable_after", most=LATEST_LOCK)
    return ItemClass(
        itemdefid=parse_int(values["def_index"], "def_index", most=INT64_MAX),
        tags=[tag for tag in values.get("tags", "").split(";") if ":" in tag],
        is_sandbox="sandbox" in values,
        tradable_after=datetime.fromtimestamp(lock, UTC) if lock else None,
        properties={
            name.removeprefix(_PROPERTY_PREFIX): _parse_property(value)
            for name, value in values.items()
            if name.startswith(_PROPERTY_PREFIX)
        },
    )


def shown_property_names(itemdef: ItemDef) -> list[str]:
    """The dynamic properties that the definition's descriptions show, in any language."""
    texts = (str(text) for name, text in itemdef.properties.items() if "description" in name)
    return sorted({name for text in texts for name in re.findall(r"%(\w+)(?=%)", text)})


def _instance(name: str, value: str) -> ClassProperty:
    return {"name": name, "value": value, "instance": True}


def _descriptions(asset: Asset, accessories: Accessories) -> list[str]:
    """Its own and its accessories', in every language."""
    attached = accessories.attached(asset.itemdef, asset.tags).values()
    sources = [(asset.itemdef, "description"), *((each, DESCRIPTION) for each in attached)]
    return [
        str(text)
        for itemdef, prefix in sources
        for name, text in itemdef.properties.items()
        if name.startswith(prefix)
    ]


def _parse_property(text: str) -> Any:
    value = parse_json(text, "A property")
    if not isinstance(value, str | int | float):
        raise InvalidInput("A property must be text, a number or a boolean")
    return value

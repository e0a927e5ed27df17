"""Reads the parameters that are more than one plain value."""

import re
from collections.abc import Callable
from typing import Any

from economy.base import wire
from economy.base.errors import InvalidInput
from economy.base.parsing import INT64_MAX, UINT32_MAX, parse_bool, parse_int
from economy.base.wire import Parameters
from economy.inventory.grants import Wanted
from economy.inventory.properties import Update, Value

_DECIMAL = re.compile(r"[-+]?([0-9]{1,60}(\.[0-9]{0,60})?|\.[0-9]{1,60})([eE][-+]?[0-9]{1,3})?")


def read_itemdefids(parameters: Parameters) -> list[int]:
    if itemdefids := parameters.integers("itemdefid"):
        return itemdefids
    raise InvalidInput("itemdefid is required")


def read_quantity(parameters: Parameters, default: int | None = None) -> int:
    return parameters.integer("quantity", default, least=1, most=UINT32_MAX)


def read_wanted(parameters: Parameters, itemdefids: list[int]) -> list[Wanted]:
    """`itemquantity` and `itempropsjson` have an entry for each item, or one for all of them."""
    quantities = _spread(parameters, "itemquantity", len(itemdefids), default=1)
    properties = _spread(parameters, "itempropsjson", len(itemdefids), default="")
    return [
        Wanted(
            itemdefid,
            parse_int(quantity, "itemquantity", least=1, most=UINT32_MAX),
            {} if given == "" else wire.parse_object(given, "itempropsjson"),
        )
        for itemdefid, quantity, given in zip(itemdefids, quantities, properties, strict=True)
    ]


def read_updates(parameters: Parameters) -> list[Update]:
    updates = parameters.array("updates")
    if not updates and parameters.values.get("updates") != []:
        raise InvalidInput("updates is required")
    return [_read_update(wire.parse_object(each, "An update")) for each in updates]


def _spread(parameters: Parameters, name: str, count: int, *, default: Any) -> list[Any]:
    entries = parameters.array(name)
    is_bare = name in parameters and not isinstance(parameters.raw(name), list)
    if is_bare or not entries:
        return (entries or [default]) * count
    if len(entries) != count:
        raise InvalidInput(f"{name} must be as long as itemdefid")
    return entries


def _read_update(fields: dict[str, Any]) -> Update:
    update = Parameters(fields)
    is_removal = update.flag("remove_property")
    # Some clients send every field, and leave those that they do not mean empty.
    unset = (None, "") if is_removal else (None,)
    values: list[Value | None] = [
        read(fields[name], name)
        for name, read in _VALUE_READERS.items()
        if fields.get(name) not in unset
    ]
    if is_removal:
        values = [value for value in values if value] + [None]
    if len(values) != 1:
        raise InvalidInput("An update takes exactly one property_value, or remove_property")
    return Update(update.integer("itemid"), update.text("property_name"), values[0])


def _read_string(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise InvalidInput(f"{name} must be text")
    return value


def _read_int(value: object, name: str) -> int:
    if isinstance(value, str) and re.fullmatch("-[0-9]{1,19}", value):
        value = int(value)
    return parse_int(value, name, least=-INT64_MAX - 1, most=INT64_MAX)


def _read_float(value: Any, name: str) -> float:
    if type(value) in (int, float) or (isinstance(value, str) and _DECIMAL.fullmatch(value)):
        return float(value)
    raise InvalidInput(f"{name} must be a number")


_VALUE_READERS: dict[str, Callable[[Any, str], Value]] = {
    "property_value_string": _read_string,
    "property_value_bool": parse_bool,
    "property_value_int": _read_int,
    "property_value_float": _read_float,
}

"""What the service answers. Valve writes a number as a number in one field and as text in the next,
and leaves out what it likes, so only an item's ids and quantity are required."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

import orjson

from economy.base.parsing import parse_int
from economy.catalog import grammars

Json = dict[str, Any]
PropertyValue = str | bool | int | float


@dataclass(frozen=True, kw_only=True)
class Item:
    itemid: int
    original_itemid: int
    itemdefid: int
    quantity: int
    state: str
    origin: str
    acquired_at: datetime | None
    tradable_after: datetime | None  # Valve does not say
    tags: list[str]  # its own, not its definition's
    properties: dict[str, PropertyValue]
    raw: Json = field(repr=False, compare=False)

    @property
    def is_held(self) -> bool:
        return self.quantity > 0 and self.state not in ("removed", "consumed")


class Items(NamedTuple):
    """The items that a call created, changed or used up, as they now stand."""

    items: list[Item]
    is_replayed: bool


class Quantities(NamedTuple):
    by_itemdefid: dict[int, int] | None  # None when the reply is not in Tradepost's shape
    raw: Json


class SheetPrice(NamedTuple):
    price: int
    original_price: int | None


class PriceSheet(NamedTuple):
    by_itemdefid: dict[int, SheetPrice] | None  # None when the reply is not in Tradepost's shape
    raw: Json


def read_rows(response: Json, name: str) -> list[Json]:
    """`item_json` or `itemdef_json`: text that holds an array."""
    rows = response[name]
    if isinstance(rows, str):
        rows = orjson.loads(rows.rstrip("\x00"))
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise TypeError(f"{name} is not an array of objects")
    return rows


def read_item(row: Json) -> Item:
    itemid = parse_int(row["itemid"], "itemid")
    state = str(row.get("state") or "")
    properties = row.get("dynamic_props") or {}
    return Item(
        itemid=itemid,
        original_itemid=parse_int(row.get("originalitemid") or 0, "originalitemid") or itemid,
        itemdefid=parse_int(row["itemdefid"], "itemdefid"),
        quantity=parse_int(row.get("quantity", 0) if state else row["quantity"], "quantity"),
        state=state,
        origin=str(row.get("origin") or ""),
        acquired_at=_instant(row.get("acquired")),
        tradable_after=_instant(row.get("tradable_after")),
        tags=grammars.parse_list(row.get("tags") or ""),
        properties=dict(orjson.loads(properties) if isinstance(properties, str) else properties),
        raw=row,
    )


def read_quantities(response: Json) -> Quantities:
    try:
        found = {int(row["itemdefid"]): int(row["quantity"]) for row in response["quantities"]}
    except (KeyError, TypeError, ValueError):
        return Quantities(None, response)
    return Quantities(found, response)


def read_price_sheet(response: Json) -> PriceSheet:
    try:
        found = {
            int(row["itemdefid"]): SheetPrice(int(row["price"]), row.get("original_price"))
            for row in response["prices"]
        }
    except (KeyError, TypeError, ValueError):
        return PriceSheet(None, response)
    return PriceSheet(found, response)


def _instant(text: str | None) -> datetime | None:
    return grammars.parse_instant(text) if text else None

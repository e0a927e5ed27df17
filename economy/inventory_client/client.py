"""The ten methods. Each gives a typed answer or raises one of `web_api`'s three `SteamError`s."""

import secrets
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import orjson

from economy.base import clock
from economy.base.errors import InvalidInput
from economy.base.parsing import UINT64_MAX
from economy.catalog import grammars
from economy.inventory_client import replies
from economy.inventory_client.replies import Item, Items, Json, PropertyValue
from economy.steam import currencies, web_api
from economy.steam.web_api import OutcomeUnknown, SteamRefused

_VALUE_FIELDS = {bool: "bool", int: "int", float: "float", str: "string"}


class PropertyUpdate(NamedTuple):
    itemid: int
    name: str
    value: PropertyValue | None  # None removes the property


class InventoryClient:
    """Where Valve honours a `requestid`, one is always sent, so a lost answer is safely asked for
    again. Pass your own to keep that true across a restart."""

    def __init__(self, base_url: str, *, key: str, appid: int) -> None:
        self._api = web_api.WebApi(base_url, key)
        self._appid = appid

    def add_item(
        self,
        steamid: int,
        itemdefids: Sequence[int],
        *,
        properties: Mapping[str, PropertyValue] | None = None,
        notify: bool = False,
        trade_restriction: bool = False,
        requestid: int | None = None,
    ) -> Items:
        """Name an id twice for two of it. Each new item gets the `properties`."""
        properties_json = orjson.dumps(dict(properties or {})).decode()
        return self._change(
            "AddItem",
            is_repeatable=True,
            steamid=str(steamid),
            itemdefid=_texts(itemdefids),
            itempropsjson=[properties_json] * len(itemdefids) if properties else None,
            notify=notify,
            trade_restriction=trade_restriction,
            requestid=_requestid(requestid),
        )

    def add_promo_item(
        self,
        steamid: int,
        itemdefid: int | None = None,
        *,
        notify: bool = False,
        requestid: int | None = None,
    ) -> Items:
        """With no id, every promo that is due. When none is, the answer has no items."""
        return self._change(
            "AddPromoItem",
            is_repeatable=True,
            may_be_empty=True,
            steamid=str(steamid),
            itemdefid=None if itemdefid is None else _texts([itemdefid]),
            notify=notify,
            requestid=_requestid(requestid),
        )

    def consume_item(
        self, steamid: int, itemid: int, quantity: int = 1, *, requestid: int | None = None
    ) -> Items:
        return self._change(
            "ConsumeItem",
            is_repeatable=True,
            steamid=str(steamid),
            itemid=str(itemid),
            quantity=quantity,
            requestid=_requestid(requestid),
        )

    def exchange_item(
        self,
        steamid: int,
        materials: Mapping[int, int],
        output_itemdefid: int,
        *,
        requestid: int | None = None,
    ) -> Items:
        """`materials` is units by itemid. Only Tradepost honours `requestid`."""
        return self._change(
            "ExchangeItem",
            steamid=str(steamid),
            materialsitemid=_texts(list(materials)),
            materialsquantity=list(materials.values()),
            outputitemdefid=str(output_itemdefid),
            requestid=str(requestid) if requestid else None,
        )

    def modify_items(
        self,
        steamid: int,
        updates: Sequence[PropertyUpdate],
        *,
        as_of: datetime | None = None,
        requestid: int | None = None,
    ) -> Items:
        """Refused if an item was modified after `as_of`. Only Tradepost honours `requestid`."""
        return self._change(
            "ModifyItems",
            may_be_empty=not updates,
            steamid=str(steamid),
            timestamp=int((as_of or clock.now()).timestamp()),
            updates=list(map(_update, updates)),
            requestid=str(requestid) if requestid else None,
        )

    def consolidate(self, steamid: int, itemdefids: Sequence[int], *, force: bool = False) -> Items:
        return self._change(
            "Consolidate",
            is_repeatable=True,
            may_be_empty=True,
            steamid=str(steamid),
            itemdefid=_texts(itemdefids),
            force=force,
        )

    def get_inventory(self, steamid: int) -> list[Item]:
        return self._items("GetInventory", self._get("GetInventory", steamid=str(steamid)))

    def get_item_defs(
        self,
        *,
        modified_since: datetime | None = None,
        itemdefids: Sequence[int] = (),
        workshopids: Sequence[int] = (),
        cache_max_age_seconds: int | None = None,
    ) -> list[Json]:
        """The definitions as the server wrote them, since a studio may add any property."""
        response = self._get(
            "GetItemDefs",
            modifiedsince=grammars.format_instant(modified_since) if modified_since else None,
            itemdefids=_texts(itemdefids) or None,
            workshopids=_texts(workshopids) or None,
            cache_max_age_seconds=cache_max_age_seconds,
        )
        return self._rows("GetItemDefs", response, "itemdef_json")

    def get_quantity(
        self, steamid: int, itemdefids: Sequence[int], *, force: bool = False
    ) -> replies.Quantities:
        fields = {"steamid": str(steamid), "itemdefid": _texts(itemdefids), "force": force}
        return replies.read_quantities(self._get("GetQuantity", **fields))

    def get_price_sheet(self, currency: str = "USD") -> replies.PriceSheet:
        if currency not in currencies.BY_CODE:
            raise InvalidInput(f"Steam has no currency {currency!r}")
        number = currencies.BY_CODE[currency].number
        return replies.read_price_sheet(self._get("GetPriceSheet", ecurrency=number))

    def _get(self, method: str, **fields: Any) -> Json:
        return self._response(method, self._api.get(_path(method), self._form(fields)))

    def _change(
        self, method: str, *, is_repeatable: bool = False, may_be_empty: bool = False, **fields: Any
    ) -> Items:
        reply = self._api.post(_path(method), self._form(fields), is_repeatable=is_repeatable)
        response = self._response(method, reply)
        is_replayed = response.get("replayed") is True
        items = self._items(method, {"item_json": []} | response)
        drew_nothing = method == "AddItem" and response.get("success") is True
        if not (
            items or may_be_empty or is_replayed or drew_nothing
        ):  # Valve's usual way to say no
            raise SteamRefused(f"{method} was refused with no reason given")
        return Items(items, is_replayed)

    def _form(self, fields: Json) -> web_api.Fields:
        """Valve fails on fields left out of `input_json`, yet its examples put `appid` outside."""
        given = {name: value for name, value in fields.items() if value is not None}
        input_json = orjson.dumps({"appid": self._appid, **given}).decode()
        return {"appid": self._appid, "input_json": input_json}

    def _response(self, method: str, reply: Any) -> Json:
        with web_api.reading(method):
            response = {**reply["response"]}
        self._raise_error_in(method, response)
        return response

    def _rows(self, method: str, response: Json, name: str) -> list[Json]:
        if not response:
            raise SteamRefused(
                f"{method} gave an empty reply. Is the Inventory Service on for app {self._appid}?"
            )
        with web_api.reading(method):
            return replies.read_rows(response, name)

    def _items(self, method: str, response: Json) -> list[Item]:
        rows = self._rows(method, response, "item_json")
        if rows and all(row.get("error") for row in rows):
            self._raise_error_in(method, rows[0])
        if any(row.get("error") for row in rows):
            raise OutcomeUnknown(f"{method} failed for some of its items and not for others")
        with web_api.reading(method):
            return list(map(replies.read_item, rows))

    def _raise_error_in(self, method: str, part: Json) -> None:
        if part.get("error") or part.get("success") is False:
            reason = self._api.quote(part.get("error") or "no reason given")
            raise SteamRefused(f"{method} was refused: {reason}")


def _path(method: str) -> str:
    return f"IInventoryService/{method}/v1"


def _texts(ids: Sequence[int]) -> list[str]:
    """A 64-bit id travels as text, which no JSON reader rounds."""
    return list(map(str, ids))


def _requestid(given: int | None) -> str:
    return str(given or 1 + secrets.randbelow(UINT64_MAX))


def _update(update: PropertyUpdate) -> Json:
    itemid, name, value = update
    target = {"itemid": str(itemid), "property_name": name}
    if value is None:
        return {**target, "remove_property": True}
    written = value if isinstance(value, bool) else str(value)
    return {**target, f"property_value_{_VALUE_FIELDS[type(value)]}": written}

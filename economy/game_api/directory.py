"""Every method that this door serves. Generic clients build themselves from this list."""

from collections.abc import Callable
from typing import Any, NamedTuple

from economy.base.wire import Parameters
from economy.game_api import drops, reads, writes
from economy.game_api.rows import Answer


class Method(NamedTuple):
    name: str
    verb: str
    handle: Callable[[Parameters], Answer]
    parameters: tuple[str, ...]
    empty_fields: tuple[str, ...] = ("item_json",)  # what a refusal gives as `[]`
    envelope: str = "response"


_PARAMETERS = {
    "key": ("string", "The server's INVENTORY_API_KEY"),
    "input_json": ("string", "A JSON object of the other parameters"),
    "appid": ("uint32", "The game"),
    "steamid": ("uint64", "The player"),
    "requestid": ("uint64", "A repeat of this id changes nothing; 0 means none"),
    "itemdefid": ("uint64", "The playtime generator; or the promos, by default all that are due"),
    "itemdefid[0]": ("uint64", "Item definitions"),
    "itemquantity[0]": ("uint32", "How many of each item definition"),
    "itempropsjson": ("string", "Dynamic properties of the new items, as a JSON object"),
    "notify": ("bool", "Tell the player"),
    "trade_restriction": ("bool", "Lock the items as if they had been bought"),
    "is_purchase": ("bool", "Keep requestid as the transaction's id"),
    "itemid": ("uint64", "The item"),
    "quantity": ("uint32", "How many units of the stack"),
    "materialsitemid[0]": ("uint64", "The items to spend"),
    "materialsquantity[0]": ("uint32", "How many units of each"),
    "outputitemdefid": ("uint64", "What to make"),
    "fromitemid": ("uint64", "The stack that gives units"),
    "destitemid": ("uint64", "The stack that takes them"),
    "force": ("bool", "Include restricted items"),
    "timestamp": ("uint32", "Refuse if an item was modified after this Unix time"),
    "updates": ("{message}", "The properties to set or remove"),
    "modifiedsince": ("string", "Only definitions changed since, as in 20140808T010203Z"),
    "itemdefids": ("uint64", "Only these definitions"),
    "workshopids": ("uint64", "Only the definitions of these Workshop items"),
    "cache_max_age_seconds": ("uint32", "How stale the reply may be"),
    "ecurrency": ("int32", "Steam's number for the currency"),
    "currency_code": ("string", "The currency's ISO code"),
}


def _list_methods(parameters: Parameters) -> Answer:
    return {
        "interfaces": [
            {"name": interface, "methods": [_describe(method) for method in methods]}
            for interface, methods in INTERFACES.items()
        ]
    }


def _describe(method: Method) -> dict[str, Any]:
    # Any parameter may travel in `input_json`, so a client must insist on none.
    parameters = []
    for name in ("key", *method.parameters, "input_json"):
        kind, meaning = _PARAMETERS[name]
        parameters.append({"name": name, "type": kind, "optional": True, "description": meaning})
    return {"name": method.name, "version": 1, "httpmethod": method.verb, "parameters": parameters}


def _write(name: str, handle: Callable[[Parameters], Answer], *parameters: str) -> Method:
    return Method(name, "POST", handle, ("appid", "steamid", *parameters, "requestid"))


_OF_NEW_ITEMS = ("itemquantity[0]", "itempropsjson", "notify")
_OF_ITEMDEFS = ("modifiedsince", "itemdefids", "workshopids", "cache_max_age_seconds")

INTERFACES = {
    "IInventoryService": [
        _write(
            "AddItem",
            writes.add_item,
            *("itemdefid[0]", *_OF_NEW_ITEMS, "trade_restriction", "is_purchase"),
        ),
        _write("AddPromoItem", writes.add_promo_item, "itemdefid", *_OF_NEW_ITEMS),
        _write("ConsumeItem", writes.consume_item, "itemid", "quantity"),
        _write(
            "ExchangeItem",
            writes.exchange_item,
            *("materialsitemid[0]", "materialsquantity[0]", "outputitemdefid"),
        ),
        _write("Consolidate", writes.consolidate, "itemdefid[0]", "force"),
        _write("ModifyItems", writes.modify_items, "timestamp", "updates"),
        _write("SplitItemStack", writes.split_item_stack, "itemid", "quantity"),
        _write(
            "CombineItemStacks", writes.combine_item_stacks, "fromitemid", "destitemid", "quantity"
        ),
        _write("TriggerItemDrop", drops.trigger_item_drop, "itemdefid"),
        Method(
            "SendItemDropHeartbeat", "POST", drops.send_item_drop_heartbeat, ("appid", "steamid")
        ),
        Method("GetInventory", "GET", reads.get_inventory, ("appid", "steamid")),
        Method(
            "GetQuantity", "GET", reads.get_quantity, ("appid", "steamid", "itemdefid[0]", "force")
        ),
        Method(
            "GetItemDefs",
            "GET",
            reads.get_item_defs,
            ("appid", *_OF_ITEMDEFS),
            empty_fields=("item_json", "itemdef_json"),
        ),
        Method("GetPriceSheet", "GET", reads.get_price_sheet, ("ecurrency", "currency_code")),
    ],
    "ISteamWebAPIUtil": [
        Method("GetSupportedAPIList", "GET", _list_methods, (), envelope="apilist"),
    ],
}

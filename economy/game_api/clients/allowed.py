"""The methods and parameters that a game client may use. Whatever is not here, it may not."""

from typing import NamedTuple

from economy.game_api.clients import overlay, purchases
from economy.game_api.directory import Method


class Allowance(NamedTuple):
    parameters: tuple[str, ...] = ()  # besides `appid`, its own `steamid` and `requestid`
    calls_steam: bool = False


ALLOWANCES = {
    "GetInventory": Allowance(),
    "GetItemDefs": Allowance(
        ("modifiedsince", "itemdefids", "workshopids", "cache_max_age_seconds")
    ),
    "GetPriceSheet": Allowance(("ecurrency", "currency_code")),
    "ConsumeItem": Allowance(("itemid", "quantity")),
    "ExchangeItem": Allowance(("materialsitemid", "materialsquantity", "outputitemdefid")),
    "SplitItemStack": Allowance(("itemid", "quantity")),
    "CombineItemStacks": Allowance(("fromitemid", "destitemid", "quantity")),
    "ModifyItems": Allowance(("updates", "timestamp")),
    "AddPromoItem": Allowance(("itemdefid",), calls_steam=True),
    "TriggerItemDrop": Allowance(("itemdefid",)),
    "SendItemDropHeartbeat": Allowance(),
    "StartPurchase": Allowance(("itemdefid", "itemquantity", "language"), calls_steam=True),
    "FinalizePurchase": Allowance(("orderid",), calls_steam=True),
    "CreateOverlayLink": Allowance(("next",)),
}

# These need the player's own machine, so a server's key does not open them.
CLIENT_ONLY = [
    Method("StartPurchase", "POST", purchases.start, ()),
    Method("FinalizePurchase", "POST", purchases.finalize, ()),
    Method("CreateOverlayLink", "POST", overlay.create_link, ()),
]

"""Items and their definitions, as Valve's replies spell them."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.conf import settings

from economy.base.sql import to_json
from economy.catalog.grammars import format_instant, format_list
from economy.catalog.models import ItemDef
from economy.ledger.models import Asset

Answer = dict[str, Any]


def item_answer(assets: Iterable[Asset]) -> Answer:
    return {"item_json": to_json([_item_row(asset) for asset in assets])}


def itemdef_answer(itemdefs: Iterable[ItemDef]) -> Answer:
    return {"itemdef_json": to_json([_itemdef_row(itemdef) for itemdef in itemdefs])}


def _item_row(asset: Asset) -> dict[str, Any]:
    row = {
        "accountid": str(asset.owner_id),
        "itemid": str(asset.pk),
        "Timestamp": _precise(asset.changed_at),
        "originalitemid": str(asset.original_id),
        "itemdefid": str(asset.itemdef_id),
        "appid": settings.STEAM_APP_ID,
        "position": 0,
        "quantity": asset.quantity,
        "transid": "",
        "state": "" if asset.quantity else "removed",
        "origin": asset.origin,
        "price": "",
        "acquired": format_instant(asset.acquired_at),
        "state_changed_timestamp": format_instant(asset.changed_at),
        "tags": format_list(asset.tags),
        "dynamic_props": asset.properties,
    }
    if asset.tradable_after and asset.is_trade_locked:
        row["tradable_after"] = format_instant(asset.tradable_after)
    return row


def _itemdef_row(itemdef: ItemDef) -> dict[str, Any]:
    return {
        **dict.fromkeys(("quantity", "flags"), 0),
        **dict.fromkeys(("bundle", "price", "description"), ""),
        **dict.fromkeys(("name", "market_name", "market_hash_name"), itemdef.name),
        **itemdef.properties,
        "appid": str(settings.STEAM_APP_ID),
        "itemdefid": str(itemdef.pk),
        "type": itemdef.type,
        "workshopid": str(itemdef.properties.get("workshopid", 0)),
        "Timestamp": _precise(itemdef.modified_at),
        "modified": format_instant(itemdef.modified_at),
        "date_created": format_instant(itemdef.created_at),
    }


def _precise(moment: datetime) -> str:
    """With seven digits of a second, as Valve writes it."""
    return f"{moment:%Y-%m-%dT%H:%M:%S.%f}0Z"

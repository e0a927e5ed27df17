"""Reading assets, by the ORM or as part of named SQL."""

from collections.abc import Sequence
from typing import Any

import orjson

from economy.base.errors import Refusal
from economy.ledger.models import Asset

_COLUMN_NAMES = [field.column for field in Asset._meta.concrete_fields]
# For the end of a select list, where the table is known as `asset`.
COLUMNS = ", ".join(f"asset.{name} AS asset_{name}" for name in _COLUMN_NAMES)


class AssetNotHeld(Refusal):
    code = "asset_not_held"


class AssetSettling(Refusal):
    code = "asset_settling"


def from_row(row: Sequence[Any]) -> Asset:
    """The asset in an undeclared row that ends with `COLUMNS`."""
    asset = Asset(*row[-len(_COLUMN_NAMES) :])
    asset.properties = orjson.loads(asset.properties)
    return asset


def get_held(steamid: int, asset_ids: Sequence[int]) -> dict[int, Asset]:
    """The player's assets with their definitions, in the order asked for. Lock the player first."""
    held = Asset.objects.held_by(steamid).select_related("itemdef").filter(pk__in=asset_ids)
    found = {asset.pk: asset for asset in held}
    if missing := [each for each in asset_ids if each not in found]:
        raise AssetNotHeld(f"Item {missing[0]} is not in the player's inventory")
    return {each: found[each] for each in asset_ids}


def require_settled(asset: Asset) -> None:
    """What Steam just delivered stays as it is, so that Steam can still roll its trade back."""
    if asset.is_settling:
        raise AssetSettling(
            f"Item {asset.pk} has just arrived from a Steam trade, and can be used after "
            f"{asset.settles_at:%Y-%m-%d %H:%M:%S} UTC"
        )

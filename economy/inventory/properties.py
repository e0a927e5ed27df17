"""Dynamic properties: named values that a game keeps on one item."""

import re
from collections.abc import Mapping, Sequence
from ctypes import c_float
from datetime import timedelta
from typing import Any, NamedTuple

import orjson
from django.db.models import F

from economy.base import clock
from economy.base.errors import InvalidInput, Refusal
from economy.base.parsing import INT64_MAX, parse_int, parse_text
from economy.inventory import changes
from economy.inventory.errors import LimitExceeded
from economy.ledger import assets, locks
from economy.ledger.actors import Actor
from economy.ledger.drafts import Draft, differing_properties
from economy.ledger.models import Asset, Kind, Move

MAX_ITEMS_PER_CALL = 100
MAX_BYTES_PER_ITEM = 1024
MAX_CHANGES_PER_MINUTE = 600
FLOAT32_MAX = 3.4028235e38

_NAME = re.compile(r"[A-Za-z0-9_]+")

Value = str | bool | int | float


def is_private(name: str) -> bool:
    """A game keeps its secrets in these. No player is shown one, or can sort by it."""
    return name.startswith("_")


class ModifiedSince(Refusal):
    code = "modified_since"


class TooManyChanges(Refusal):
    code = "too_many_changes"
    message = f"A player's items can be modified at most {MAX_CHANGES_PER_MINUTE} times a minute"


class Update(NamedTuple):
    asset_id: int
    name: str
    value: Value | None  # None removes the property


@locks.transaction()
def modify(
    *, steamid: int, updates: Sequence[Update], actor: Actor, timestamp: int | None = None
) -> list[Asset]:
    """Apply the updates in order, all or none, and return the items that they name.

    Refused if one of them was modified after `timestamp`, a Unix time in whole seconds.
    """
    asset_ids = list(dict.fromkeys(update.asset_id for update in updates))
    if len(asset_ids) > MAX_ITEMS_PER_CALL:
        raise LimitExceeded(f"One call can modify at most {MAX_ITEMS_PER_CALL} items")
    locks.lock_player(steamid)
    held = assets.get_held(steamid, asset_ids)
    edits: dict[int, dict[str, Value | None]] = {asset_id: {} for asset_id in held}
    for asset_id, name, value in updates:
        edits[asset_id][_parse_name(name)] = value
    draft = Draft(kind=Kind.MODIFY, actor=actor)
    for asset in held.values():
        if timestamp is not None and _was_modified_after(asset, timestamp):
            raise ModifiedSince(f"Item {asset.pk} was modified after the request's timestamp")
        _edit(draft, asset, edits[asset.pk])
    if draft.moves:
        _limit_rate(steamid, actor)
        changes.post_change(draft)
    return list(held.values())


def parse_properties(given: Mapping[str, Any]) -> dict[str, Value]:
    """All of one item's properties, checked and as they are stored."""
    properties = {_parse_name(name): _parse_value(value, name) for name, value in given.items()}
    if len(orjson.dumps(properties)) > MAX_BYTES_PER_ITEM:
        raise LimitExceeded(f"An item's properties can take at most {MAX_BYTES_PER_ITEM} bytes")
    return properties


def _was_modified_after(asset: Asset, timestamp: int) -> bool:
    return asset.modified_at is not None and int(asset.modified_at.timestamp()) > timestamp


def _edit(draft: Draft, asset: Asset, edits: dict[str, Value | None]) -> None:
    before = asset.properties
    after = parse_properties({k: v for k, v in (before | edits).items() if v is not None})
    if differing_properties(before, after):
        draft.modify(asset, tags=asset.tags, properties=after)


def _limit_rate(steamid: int, actor: Actor) -> None:
    """Counted for each actor, so that a player's client cannot shut a server out."""
    recent = Move.objects.filter(
        posting__actor=actor.name,
        target_player=steamid,
        created_at__gt=clock.now() - timedelta(minutes=1),
        source_asset=F("target_asset"),
    )
    if recent.values("posting").distinct().count() >= MAX_CHANGES_PER_MINUTE:
        raise TooManyChanges


def _parse_name(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise InvalidInput("A property's name is made of ASCII letters, digits and underscores")
    return name


def _parse_value(value: object, name: str) -> Value:
    label = f"The property {name[:100]}"
    if isinstance(value, bool):
        return value
    if isinstance(value, int):
        return parse_int(value, label, least=-INT64_MAX - 1, most=INT64_MAX)
    if isinstance(value, float):
        return _to_float32(value, label)
    if isinstance(value, str):
        return parse_text(value, label, longest=len(value))
    raise InvalidInput(f"{label} must be text, a boolean or a number")


def _to_float32(value: float, label: str) -> float:
    """The shortest decimal that names the nearest 32-bit float, so that 0.1 stays 0.1."""
    if not abs(value) <= FLOAT32_MAX:
        raise InvalidInput(f"{label} must fit a 32-bit float")
    exact = c_float(value).value or 0.0  # PostgreSQL keeps no negative zero
    spellings = (float(f"{exact:.{digits}g}") for digits in range(1, 10))
    return next(each for each in spellings if c_float(each).value == exact)

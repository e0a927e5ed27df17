"""New items from the mint."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import orjson
from django.conf import settings

from economy.base.errors import InvalidInput
from economy.base.parsing import UINT32_MAX, parse_text
from economy.catalog import bundles
from economy.catalog.models import ItemDef
from economy.inventory import changes
from economy.inventory.changes import Change
from economy.inventory.errors import LimitExceeded
from economy.inventory.properties import parse_properties
from economy.inventory.unpacking import Unpacker
from economy.ledger import locks
from economy.ledger.actors import Actor, Door
from economy.ledger.drafts import Draft, merge_key
from economy.ledger.models import Asset, Kind, Origin
from economy.pauses import gate
from economy.pauses.models import Scope
from economy.players.models import Notification

MAX_NEW_ITEMS = bundles.MAX_NEW_ITEMS
MAX_NEW_UNITS = UINT32_MAX  # in one stack
# What was bought or traded stays a stack of its own, so that it can be traced and taken back.
STACKING_ORIGINS = (Origin.GRANT, Origin.PROMO, Origin.PLAYTIME, Origin.EXCHANGE)


class Wanted(NamedTuple):
    itemdefid: int
    quantity: int = 1
    properties: Mapping[str, Any] | None = None  # for every item that it unpacks into


class _Sort(NamedTuple):
    """What makes new units alike."""

    itemdef: ItemDef
    tags: frozenset[str]
    properties: bytes  # as JSON, which tells 1 from 1.0 and true


@locks.transaction()
def grant(
    *,
    steamid: int,
    items: Sequence[tuple[int, int] | Wanted],
    actor: Actor,
    reason: str = "",
    reference: str = "",
    is_trade_locked: bool = False,
    notify: bool = False,
    is_promo: bool = False,
) -> Change:
    """Give all of the items or none. They reach a frozen player too."""
    if not items:
        raise InvalidInput("Name at least one item to grant")
    wanted = [Wanted(*item) for item in items]
    lock = timedelta(hours=settings.PURCHASE_TRADE_LOCK_HOURS if is_trade_locked else 0)
    locks.lock_player(steamid)
    draft = Draft(
        kind=Kind.PROMO if is_promo else Kind.GRANT,
        actor=actor,
        reason=parse_text(reason, "The reason"),
        reference=reference,
        details={"granted": [[each.itemdefid, each.quantity] for each in wanted]},
    )
    _add_all(
        draft,
        wanted,
        steamid=steamid,
        origin=Origin.PROMO if is_promo else Origin.GRANT,
        tradable_after=draft.created_at + lock if lock else None,
        is_sandbox=False,
    )
    if not draft.moves:  # all that was drawn was "no drop"
        return Change(None, [])
    change = changes.post_change(draft)
    if notify:
        _notify(steamid, draft)
    return change


def add_to_draft(
    draft: Draft,
    *,
    steamid: int,
    itemdefid: int,
    quantity: int = 1,
    origin: str,
    tradable_after: datetime | None = None,
    is_sandbox: bool = False,
    properties: Mapping[str, Any] | None = None,
) -> list[Asset]:
    """Unpack and mint, and return the assets that gain units. The caller locks and posts.

    Each unit is an asset of its own, unless its definition has `auto_stack`.
    """
    return _add_all(
        draft,
        [Wanted(itemdefid, quantity, properties)],
        steamid=steamid,
        origin=origin,
        tradable_after=tradable_after,
        is_sandbox=is_sandbox,
    )


def _add_all(
    draft: Draft,
    wanted: Sequence[Wanted],
    *,
    steamid: int,
    origin: str,
    tradable_after: datetime | None,
    is_sandbox: bool,
) -> list[Asset]:
    units_by_sort = _unpack_all(wanted, draft.actor)
    _check_limits(units_by_sort, room=MAX_NEW_ITEMS - len(draft.new_assets))
    itemdefids = {sort.itemdef.pk for sort in units_by_sort if sort.itemdef.auto_stack}
    stacks = _open_stacks(draft, steamid, itemdefids) if origin in STACKING_ORIGINS else {}
    receivers = []
    for (itemdef, tags, properties), units in units_by_sort.items():
        for size in [units] if itemdef.auto_stack else [1] * units:
            asset = Asset(
                itemdef=itemdef,
                owner_id=steamid,
                tags=sorted(tags),
                properties=orjson.loads(properties),
                origin=origin,
                tradable_after=tradable_after,
                is_sandbox=is_sandbox,
            )
            receivers.append(_mint(draft, asset, size, stacks))
    return receivers


def _unpack_all(wanted: Sequence[Wanted], actor: Actor) -> Counter[_Sort]:
    if len(wanted) > MAX_NEW_ITEMS:
        raise LimitExceeded(f"One call can name at most {MAX_NEW_ITEMS} items")
    unpacker = Unpacker(each.itemdefid for each in wanted)
    if actor.door == Door.GAME:
        # Whatever is drawn: to refuse only a paused outcome would let a retry skew the odds.
        gate.require_unpaused(Scope.GAME, unpacker.itemdefids)
    units_by_sort = Counter[_Sort]()
    for itemdefid, quantity, given in wanted:
        properties = orjson.dumps(parse_properties(given or {}), option=orjson.OPT_SORT_KEYS)
        for product, units in unpacker.unpack(itemdefid, changes.parse_quantity(quantity)).items():
            units_by_sort[_Sort(*product, properties)] += units
    return units_by_sort


def _check_limits(units_by_sort: Counter[_Sort], *, room: int) -> None:
    counts = (1 if sort.itemdef.auto_stack else units for sort, units in units_by_sort.items())
    if sum(counts) > room:
        raise LimitExceeded(f"One call can create at most {MAX_NEW_ITEMS} items or stacks")
    if max(units_by_sort.values(), default=0) > MAX_NEW_UNITS:
        raise LimitExceeded(f"One call can add at most {MAX_NEW_UNITS} units to a stack")


def _mint(draft: Draft, asset: Asset, quantity: int, stacks: dict[Any, Asset]) -> Asset:
    stack = stacks.get(merge_key(asset)) if asset.itemdef.auto_stack else None
    if stack is None:
        return draft.mint(asset, quantity)
    draft.mint_onto(stack, quantity, tradable_after=asset.tradable_after)
    return stack


def _open_stacks(draft: Draft, steamid: int, itemdefids: set[int]) -> dict[Any, Asset]:
    """The oldest stack of each sort that can take more units, as the draft leaves it."""
    if not itemdefids:
        return {}
    held = Asset.objects.held_by(steamid).filter(itemdef__in=itemdefids).select_related("itemdef")
    stacks = {stack.pk: stack for stack in held.order_by("pk")}
    taken = Counter[int]()
    for move in draft.moves:
        for side, amount in (move.source_asset, move.amount), (move.target_asset, -move.amount):
            if side is not None and side.pk in stacks:
                stacks[side.pk] = side
                taken[side.pk] += amount
    lasting = [stack for pk, stack in stacks.items() if stack.quantity > taken[pk]]
    return {
        merge_key(stack): stack
        for stack in reversed(lasting + draft.new_assets)
        if stack.origin in STACKING_ORIGINS and not stack.is_settling
    }


def _notify(steamid: int, draft: Draft) -> None:
    received = Counter[int]()
    for move in draft.moves:
        if move.target_asset and not move.target_asset.itemdef.game_only:
            received[move.target_asset.itemdef_id] += move.amount
    Notification.objects.bulk_create(
        Notification(
            player_id=steamid,
            kind=Notification.Kind.ITEM_GRANTED,
            facts={"itemdefid": itemdefid, "quantity": quantity},
        )
        for itemdefid, quantity in received.items()
    )

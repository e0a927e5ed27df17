"""Splitting and merging one player's stacks."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import Sum

from economy.base import clock
from economy.base.errors import InvalidInput, Refusal
from economy.inventory import changes
from economy.inventory.changes import Change
from economy.ledger import locks
from economy.ledger.actors import Actor
from economy.ledger.drafts import Draft, merge_key
from economy.ledger.models import Asset, Kind
from economy.ledger.postings import NotEnoughUnits

# Each update of a row in one transaction is slower than the last, so many stacks merge in stages.
MERGES_PER_STAGE = 100


class StacksDiffer(Refusal):
    code = "stacks_differ"
    message = "Only stacks of the same item, with the same tags and properties, can be combined"


@locks.transaction()
def split(*, steamid: int, asset_id: int, quantity: int, actor: Actor) -> Change:
    """Move units into a new stack. The remainder keeps its id."""
    locks.lock_player(steamid)
    stack = changes.get_settled(steamid, [asset_id])[asset_id]
    if changes.parse_quantity(quantity) >= stack.quantity:
        raise NotEnoughUnits(f"Item {asset_id} is a stack of {stack.quantity}; a unit must remain")
    draft = Draft(kind=Kind.SPLIT, actor=actor)
    draft.transfer(stack, stack.holder, quantity, origin=stack.origin)
    return changes.post_change(draft)


@locks.transaction()
def combine(*, steamid: int, source_id: int, target_id: int, quantity: int, actor: Actor) -> Change:
    if source_id == target_id:
        raise InvalidInput("A stack cannot be combined with itself")
    locks.lock_player(steamid)
    source, target = changes.get_settled(steamid, [source_id, target_id]).values()
    if merge_key(source) != merge_key(target):
        raise StacksDiffer
    changes.require_units(source, quantity)
    draft = Draft(kind=Kind.MERGE, actor=actor)
    draft.merge(source, target, quantity)
    return changes.post_change(draft)


@locks.transaction()
def consolidate(
    *, steamid: int, itemdefids: Sequence[int], force: bool = False, actor: Actor
) -> list[Asset]:
    """Merge like stacks into the oldest, and return those that changed.

    Trade-locked stacks take part only with `force`, and then lock the whole result.
    """
    locks.lock_player(steamid)
    draft = Draft(kind=Kind.MERGE, actor=actor)
    alike = defaultdict[Any, list[Asset]](list)
    for stack in Asset.objects.held_by(steamid).filter(itemdef__in=itemdefids).order_by("pk"):
        if not stack.is_settling and (force or not stack.is_trade_locked):
            alike[merge_key(stack)].append(stack)
    for stacks in alike.values():
        _merge_into_first(draft, stacks)
    return changes.post_change(draft).assets if draft.moves else []


def count_units(*, steamid: int, itemdefids: Sequence[int], force: bool = False) -> dict[int, int]:
    """The units that the player can spend now; with `force`, those still settling as well."""
    stacks = Asset.objects.held_by(steamid).filter(itemdef__in=itemdefids)
    if not force:
        stacks = stacks.exclude(settles_at__gt=clock.now())
    totals = stacks.values_list("itemdef").annotate(total=Sum("quantity"))
    return dict.fromkeys(itemdefids, 0) | dict(totals)


def _merge_into_first(draft: Draft, stacks: list[Asset]) -> None:
    units = {stack: stack.quantity for stack in stacks}
    while len(stacks) > 1:
        for start in range(0, len(stacks), MERGES_PER_STAGE):
            first, *others = stacks[start : start + MERGES_PER_STAGE]
            for stack in others:
                draft.merge(stack, first, units[stack])
                units[first] += units[stack]
        stacks = stacks[::MERGES_PER_STAGE]

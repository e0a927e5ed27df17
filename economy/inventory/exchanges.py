"""Crafting: materials go to the sink and the output comes from the mint, in one posting."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime

from economy.base.errors import InvalidInput, Refusal
from economy.catalog import grammars
from economy.catalog.models import ItemDef
from economy.inventory import changes, grants, matching, tools
from economy.inventory.changes import Change
from economy.inventory.definitions import get_itemdefs, read_field
from economy.inventory.errors import LimitExceeded
from economy.ledger import locks
from economy.ledger.actors import Actor
from economy.ledger.drafts import Draft
from economy.ledger.models import Asset, Kind, Origin
from economy.pauses import gate
from economy.pauses.models import Scope

MAX_MATERIALS = 1000  # a stack counts as one

Spent = Mapping[Asset, int]


class NoRecipe(Refusal):
    code = "no_recipe"


@locks.transaction()
def exchange(
    *, steamid: int, materials: Sequence[tuple[int, int]], output: int, actor: Actor
) -> Change:
    """Spend each `(asset id, quantity)` on one `output`, by a recipe or as a tool and its target.

    The result is as restricted as the most restricted material.
    """
    quantities = _add_up(materials)
    changes.lock_unfrozen(steamid)
    itemdef = get_itemdefs([output])[output]
    held = changes.get_settled(steamid, list(quantities))
    spent = {asset: quantities[asset.pk] for asset in held.values()}
    for asset, quantity in spent.items():
        changes.require_units(asset, quantity)
    gate.require_unpaused(Scope.GAME, [asset.itemdef_id for asset in spent])
    draft = Draft(kind=Kind.EXCHANGE, actor=actor, details={"output": output})
    recipes = read_field(itemdef, "exchange", grammars.parse_exchange)
    if any(_satisfies(spent, recipe) for recipe in recipes):
        _craft(draft, steamid, spent, output)
    elif pair := _find_tool_and_target(spent, output):
        _use_tool(draft, *pair)
    else:
        raise NoRecipe(f"These materials match no recipe of item definition {output}")
    return changes.post_change(draft)


def _add_up(materials: Sequence[tuple[int, int]]) -> Counter[int]:
    if not materials:
        raise InvalidInput("Name at least one material")
    if len(materials) > MAX_MATERIALS:
        raise LimitExceeded(f"One exchange can take at most {MAX_MATERIALS} materials")
    quantities = Counter[int]()
    for asset_id, quantity in materials:
        quantities[asset_id] += changes.parse_quantity(quantity)
    return quantities


def _satisfies(spent: Spent, recipe: Sequence[grammars.Material]) -> bool:
    supply = Counter[matching.Sort]()
    for asset, quantity in spent.items():
        tags = {*asset.itemdef.tags, *asset.tags}
        slots = (
            slot
            for slot, wanted in enumerate(recipe)
            if wanted.itemdefid == asset.itemdef_id or wanted.tag in tags
        )
        supply[frozenset(slots)] += quantity
    return matching.fills_exactly(supply, [wanted.quantity for wanted in recipe])


def _craft(draft: Draft, steamid: int, spent: Spent, output: int) -> None:
    for asset, quantity in spent.items():
        draft.destroy(asset, quantity)
    grants.add_to_draft(
        draft,
        steamid=steamid,
        itemdefid=output,
        origin=Origin.EXCHANGE,
        tradable_after=_latest_lock(*spent),
        is_sandbox=any(asset.is_sandbox for asset in spent),
    )


def _find_tool_and_target(spent: Spent, output: int) -> tuple[Asset, Asset] | None:
    if list(spent.values()) != [1, 1]:
        return None
    first, second = spent
    for tool, target in (first, second), (second, first):
        if tool.itemdef.type == ItemDef.Type.TAG_TOOL and target.itemdef_id == output:
            return tool, target
    return None


def _use_tool(draft: Draft, tool: Asset, target: Asset) -> None:
    """The unit moves to a new id, so that the rest of its stack stays as it was."""
    tags = tools.tags_after_use(tool, target)
    draft.destroy(tool, 1)
    result = draft.transfer(target, target.holder, 1, origin=target.origin)
    result.tags = tags
    result.tradable_after = _latest_lock(tool, target)
    result.is_sandbox |= tool.is_sandbox


def _latest_lock(*materials: Asset) -> datetime | None:
    ends = [each.tradable_after for each in materials if each.is_trade_locked]
    return max(filter(None, ends), default=None)

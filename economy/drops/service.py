"""Turns playtime into items."""

from datetime import datetime, timedelta

from economy.base.errors import Refusal
from economy.catalog.models import ItemDef
from economy.drops import playtime
from economy.drops.models import DropBudget
from economy.drops.rules import DropRules, rules_of
from economy.inventory import changes, grants
from economy.inventory.definitions import get_itemdefs
from economy.ledger import locks
from economy.ledger.actors import Actor
from economy.ledger.drafts import Draft
from economy.ledger.models import Asset, Kind, Origin


class NotAPlaytimeGenerator(Refusal):
    code = "not_a_playtime_generator"


@locks.transaction()
def trigger_drop(*, steamid: int, itemdefid: int, actor: Actor) -> list[Asset]:
    """Draw once from the generator if a drop is due. A refusal uses up no playtime."""
    changes.lock_unfrozen(steamid)
    rules = rules_of(_get_generator(itemdefid))
    own = _budget(steamid, itemdefid)
    pacing = _budget(steamid, None) if rules.shares_budget else own
    played = playtime.total_of(steamid)
    draft = Draft(kind=Kind.DROP, actor=actor, details={"granted": [[itemdefid, 1]]})
    is_used_up = rules.limit is not None and own.drops >= rules.limit
    if is_used_up or not _is_due(pacing, rules, played, draft.created_at):
        return []
    _spend(own, rules, played, draft.created_at)
    if rules.shares_budget:
        _spend(pacing, rules, played, draft.created_at)
    grants.add_to_draft(draft, steamid=steamid, itemdefid=itemdefid, origin=Origin.PLAYTIME)
    # A draw of nothing is spent like any other, or asking again would beat the odds.
    return changes.post_change(draft).assets if draft.moves else []


def _get_generator(itemdefid: int) -> ItemDef:
    itemdef = get_itemdefs([itemdefid])[itemdefid]
    if itemdef.type != ItemDef.Type.PLAYTIME_GENERATOR:
        raise NotAPlaytimeGenerator(f"Item definition {itemdefid} is not a playtimegenerator")
    return itemdef


def _budget(steamid: int, generator_id: int | None) -> DropBudget:
    key = {"player_id": steamid, "generator_id": generator_id}
    return DropBudget.objects.filter(**key).first() or DropBudget(**key)


def _is_due(budget: DropBudget, rules: DropRules, played: timedelta, now: datetime) -> bool:
    has_played_enough = played - budget.playtime_at_last_drop >= rules.interval
    return has_played_enough and _drops_in_window(budget, rules, now) < rules.max_per_window


def _drops_in_window(budget: DropBudget, rules: DropRules, now: datetime) -> int:
    opened_at = budget.window_opened_at
    is_open = rules.window and opened_at and now - opened_at < rules.window
    return budget.drops_in_window if is_open else 0


def _spend(budget: DropBudget, rules: DropRules, played: timedelta, now: datetime) -> None:
    """All the playtime goes, so a veteran gets one drop from a new generator, not hundreds."""
    earlier = _drops_in_window(budget, rules, now)
    if not earlier:
        budget.window_opened_at = now
    budget.drops_in_window = earlier + 1
    budget.drops += 1
    budget.playtime_at_last_drop = played
    budget.save()

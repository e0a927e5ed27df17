"""What postings did to each player, read from the journal."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from economy.catalog.models import WALLET
from economy.events.models import Event
from economy.ledger.holders import Account
from economy.ledger.models import Move


@dataclass
class StackChange:
    asset_id: int
    original_id: int
    itemdefid: int
    units: int = 0  # gained, or lost if negative
    is_modified: bool = False  # in its tags or properties


@dataclass
class Effect:
    """Of one posting on one player."""

    stacks: dict[int, StackChange] = field(default_factory=dict)  # by asset id
    currencies: Counter[int] = field(default_factory=Counter)  # the game's, by id
    wallet: Counter[str] = field(default_factory=Counter)  # cents, by account


def of_events(events: Iterable[Event]) -> dict[int | None, dict[int, Effect]]:
    """By posting id, and then by Steam id."""
    moves = Move.objects.filter(posting__in=[each.posting_id for each in events if each.posting_id])
    sides = [
        f"{side}_{column}"
        for side in ("source", "target")
        for column in ("account", "player_id", "asset_id", "asset__original_id")
    ]
    effects: dict[int | None, dict[int, Effect]] = defaultdict(lambda: defaultdict(Effect))
    for move in moves.order_by("pk").values(
        "posting_id", "amount", "currency_id", "itemdef_id", *sides
    ):
        for side, change in ("source", -move["amount"]), ("target", move["amount"]):
            if steamid := move[f"{side}_player_id"]:
                _add(effects[move["posting_id"]][steamid], move, side, change)
    return effects


def _add(effect: Effect, move: dict[str, Any], side: str, change: int) -> None:
    account, asset_id = move[f"{side}_account"], move[f"{side}_asset_id"]
    if asset_id is not None:
        unchanged = StackChange(asset_id, move[f"{side}_asset__original_id"], move["itemdef_id"])
        stack = effect.stacks.setdefault(asset_id, unchanged)
        stack.units += change
        stack.is_modified |= move["source_asset_id"] == move["target_asset_id"]
    elif move["currency_id"] == WALLET:
        effect.wallet[account] += change
    elif account == Account.PLAYER:
        effect.currencies[move["currency_id"]] += change

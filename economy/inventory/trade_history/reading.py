"""A player's Steam trades, pieced together from the calls that moved their items."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from enum import Enum, auto
from typing import Any, NamedTuple

from django.db.models import F, QuerySet

from economy.inventory.trade_requests import ROLLBACK
from economy.ledger.holders import Account
from economy.ledger.models import Kind, Move

MOST_TRADES = 500
MOST_ITEMS_SEARCHED = 5000  # each way, so that a long history costs no more to read

_KINDS = (Kind.STEAM_ESCROW, Kind.STEAM_DELIVERY, Kind.STEAM_RETURN)


class State(Enum):
    PENDING = auto()  # Steam still holds something that the player sent
    DONE = auto()
    FAILED = auto()  # undone before anything was delivered
    REVERTED = auto()


class Trade(NamedTuple):
    id: int  # the player's first posting in it
    reference: str  # Steam's id for it
    state: State
    sent: list[int]  # asset ids, as the player held them
    received: list[int]
    started_at: datetime


def latest(steamid: int) -> list[Trade]:
    """Newest first."""
    arrivals = _of_items().filter(target_player=steamid, source_account=Account.ESCROW)
    return _trades(steamid, _newest_references(_departures(steamid), arrivals))


def pending(steamid: int) -> list[Trade]:
    waiting = _departures(steamid).filter(
        target_asset__sender=steamid, target_asset__quantity__gt=0
    )
    trades = _trades(steamid, _newest_references(waiting))
    return [each for each in trades if each.state is State.PENDING]


def _of_items() -> QuerySet[Move]:
    return Move.objects.filter(itemdef__isnull=False, posting__kind__in=_KINDS)


def _departures(steamid: int) -> QuerySet[Move]:
    return _of_items().filter(source_player=steamid, target_account=Account.ESCROW)


def _newest_references(*sides: QuerySet[Move]) -> list[str]:
    newest = (side.order_by("-created_at")[:MOST_ITEMS_SEARCHED] for side in sides)
    rows = [row for side in newest for row in side.values_list("created_at", "posting__reference")]
    references = dict.fromkeys(reference for _, reference in sorted(rows, reverse=True))
    return list(references)[:MOST_TRADES]


def _trades(steamid: int, references: Collection[str]) -> list[Trade]:
    # The exclusion repeats the condition of the index on references.
    moves = _of_items().filter(posting__reference__in=references).exclude(posting__reference="")
    rows = moves.order_by("pk").values(
        *("posting", "created_at", "source_player", "source_asset"),
        *("target_player", "target_asset"),
        reference=F("posting__reference"),
        kind=F("posting__kind"),
        details=F("posting__details"),
        units_left=F("target_asset__quantity"),
    )
    by_reference = defaultdict(list)
    for row in rows:
        by_reference[row["reference"]].append(row)
    trades = (_trade(steamid, each) for each in by_reference.values())
    return sorted(trades, key=lambda trade: (trade.started_at, trade.id), reverse=True)


def _trade(steamid: int, moves: list[Any]) -> Trade:
    """`moves` are those of both parties."""
    own = [move for move in moves if steamid in (move["source_player"], move["target_player"])]
    forward = [move for move in own if not _is_undo(move)]
    sent = [move for move in forward if move["source_player"] == steamid]
    if any(move["units_left"] for move in sent):
        state = State.PENDING
    elif len(forward) == len(own):
        state = State.DONE
    elif any(move["kind"] == Kind.STEAM_DELIVERY for move in moves):
        state = State.REVERTED
    else:
        state = State.FAILED
    return Trade(
        id=own[0]["posting"],
        reference=own[0]["reference"],
        state=state,
        sent=[move["source_asset"] for move in sent],
        received=[move["target_asset"] for move in forward if move["target_player"] == steamid],
        started_at=own[0]["created_at"],
    )


def _is_undo(move: Any) -> bool:
    details = move["details"]
    return details.get("audit_action") == ROLLBACK or bool(details.get("leave_original"))

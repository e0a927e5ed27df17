"""Postings as staff read them: what moved, from whom and to whom."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from django.db.models import QuerySet

from economy.base import selecting
from economy.base.sql import Statement, to_array
from economy.ledger import rollback
from economy.ledger.holders import Account
from economy.ledger.models import Move, Posting
from economy.players.models import Player
from marketplace.support import wording
from marketplace.support.models import LogEntry

_PLACES: dict[str, str] = {
    Account.PLAYER: "",
    Account.HOLD: "held funds",
    Account.DEBT: "debt",
    Account.ESCROW: "Steam's escrow",
    Account.MINT: "the mint",
    Account.SINK: "the sink",
    Account.FEES: "fees",
}

_MOVES = selecting.select(
    Move,
    f"""posting_id = {selecting.ANY_ID} AND (%(seen_by)s::numeric IS NULL
        OR %(seen_by)s IN (source_player_id + 0, target_player_id + 0)) ORDER BY id + 0""",
)
_GIVEN = "ledger_move WHERE source_player_id = %(steamid)s"
_RECEIVED = "ledger_move WHERE target_player_id = %(steamid)s"
_LEFT_NO_POSTING = "player_id = %(steamid)s AND cardinality(posting_ids) = 0"
_LATEST = "ORDER BY created_at DESC LIMIT %(count)s"
_MOMENTS = Statement(
    "moments_of_player",
    " UNION ".join(
        f"(SELECT DISTINCT created_at FROM {rows} AND created_at < %(before)s {_LATEST})"
        for rows in (_GIVEN, _RECEIVED, f"support_logentry WHERE {_LEFT_NO_POSTING}")
    )
    + _LATEST,
    row=datetime,
)
_IN_WINDOW = "created_at >= %(start)s AND created_at < %(before)s"
_POSTINGS = selecting.select(
    Posting,
    f"""id = ANY (ARRAY(SELECT posting_id FROM {_GIVEN} AND {_IN_WINDOW}
        UNION ALL SELECT posting_id FROM {_RECEIVED} AND {_IN_WINDOW})) ORDER BY id DESC""",
)
_ENTRIES = selecting.select(LogEntry, f"{_LEFT_NO_POSTING} AND {_IN_WINDOW} ORDER BY id + 0 DESC")


class Side(NamedTuple):
    player: Player | None
    place: str


class Line(NamedTuple):
    """One move. `tone` says whether the player whose page it is on gained or lost by it."""

    what: str
    asset_id: int | None
    source: Side
    target: Side
    is_modification: bool
    tone: str


class Event(NamedTuple):
    posting: Posting
    lines: list[Line]
    is_reversed: bool

    @property
    def created_at(self) -> datetime:
        return self.posting.created_at

    @property
    def is_reversible(self) -> bool:
        return self.posting.kind in rollback.REVERSIBLE_KINDS and not self.is_reversed

    @property
    def steamid(self) -> int | None:
        """Whom it concerns first: the seller of a sale, the receiver of a grant."""
        sides = (side for line in self.lines for side in (line.source, line.target))
        return next((side.player.pk for side in sides if side.player), None)


def moves_in_full() -> QuerySet[Move]:
    """Many moves name the same few items and players, for which a join would read whole tables."""
    named = "itemdef", "source_player", "target_player"
    return Move.objects.select_related("currency").prefetch_related(*named)


def events_of(postings: Sequence[Posting], *, seen_by: int | None = None) -> list[Event]:
    """Seen by a player, an event has only the moves that touch them."""
    lines = defaultdict(list)
    moves = _MOVES.run(ids=to_array(each.pk for each in postings), seen_by=seen_by)
    selecting.attach(moves, "currency", "itemdef", "source_player", "target_player")
    for move in moves:
        lines[move.posting_id].append(line_of(move, seen_by))
    reversed_ids = rollback.reversed_among(postings)
    return [Event(each, lines[each.pk], each.pk in reversed_ids) for each in postings]


def line_of(move: Move, seen_by: int | None = None) -> Line:
    if move.currency is not None:
        what = wording.money(move.amount, move.currency)
    elif move.itemdef is not None:
        what = wording.units(move.amount, move.itemdef)
    own = (Account.PLAYER, seen_by)
    gains, loses = move.target == own, move.source == own
    return Line(
        what,
        move.target_asset_id or move.source_asset_id,
        Side(move.source_player, _PLACES[move.source_account]),
        Side(move.target_player, _PLACES[move.target_account]),
        move.is_modification,
        tone="" if gains == loses else "gain" if gains else "loss",
    )


class History(NamedTuple):
    rows: list[Event | LogEntry]  # newest first
    older: datetime | None  # where the next page starts


def history_of(steamid: int, *, before: datetime | None, moments: int) -> History:
    """A player's postings through every door, among what staff did that left no posting.

    A page is a number of moments, so that what happened at one time is never cut in two.
    """
    window = {"steamid": steamid, "before": before or "infinity"}
    times = _MOMENTS.run(**window, count=moments + 1)
    if not times:
        return History([], None)
    start = times[:moments][-1]
    events = events_of(_POSTINGS.run(**window, start=start), seen_by=steamid)
    entries = _ENTRIES.run(**window, start=start)
    selecting.attach(entries, "staff")
    merged: list[Event | LogEntry] = [*events, *entries]
    merged.sort(key=lambda row: row.created_at, reverse=True)
    return History(merged, start if len(times) > moments else None)

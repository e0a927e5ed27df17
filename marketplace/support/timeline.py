"""Postings as staff read them: what moved, from whom and to whom."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q, QuerySet

from economy.ledger import rollback
from economy.ledger.holders import Account
from economy.ledger.models import Move, Posting
from economy.players.models import Player
from marketplace.support import wording
from marketplace.support.models import LogEntry

_PLACES = {
    Account.PLAYER: "",
    Account.HOLD: "held funds",
    Account.DEBT: "debt",
    Account.ESCROW: "Steam's escrow",
    Account.MINT: "the mint",
    Account.SINK: "the sink",
    Account.FEES: "fees",
}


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
    for move in moves_in_full().filter(posting__in=postings).order_by("pk"):
        if seen_by in (None, move.source_player_id, move.target_player_id):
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
        Side(move.source_player, _PLACES[Account(move.source_account)]),
        Side(move.target_player, _PLACES[Account(move.target_account)]),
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
    given = Move.objects.filter(source_player=steamid)
    received = Move.objects.filter(target_player=steamid)
    logged = LogEntry.objects.filter(player=steamid, posting_ids=[])
    until = Q(created_at__lt=before) if before else Q()
    times: set[datetime] = set()
    for rows in given, received, logged:
        latest = rows.filter(until).order_by("-created_at").values_list("created_at", flat=True)
        times.update(latest.distinct()[: moments + 1])
    if not times:
        return History([], None)
    start = sorted(times)[-moments:][0]
    window = until & Q(created_at__gte=start)
    ids = {
        pk for m in (given, received) for pk in m.filter(window).values_list("posting", flat=True)
    }
    events = events_of(list(Posting.objects.filter(pk__in=ids).order_by("-pk")), seen_by=steamid)
    entries = logged.filter(window).select_related("staff").order_by("-pk")
    merged: list[Event | LogEntry] = [*events, *entries]
    merged.sort(key=lambda row: row.created_at, reverse=True)
    return History(merged, start if len(times) > moments else None)

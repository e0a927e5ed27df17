"""Follows units through id changes, splits and merges, to where they are now."""

from collections import deque
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import orjson

from economy.base.sql import Statement
from economy.ledger import assets
from economy.ledger.drafts import Lot
from economy.ledger.models import Asset, Kind, Move, Posting

_UNDOING_KINDS = (Kind.ROLLBACK, Kind.STEAM_RETURN)
_COPIED_KINDS = (Kind.SALE, Kind.REMOVAL)  # a rollback can make these good with a minted copy

# Named SQL, because unwinding a hijack traces hundreds of items in turn while it holds locks.
# A subquery hides the array's length, for which PostgreSQL would plan each call afresh.
_IDS = "ANY ((SELECT %(ids)s::{0}[])::{0}[])"
_ASSET_IDS, _MOVE_IDS = _IDS.format("numeric"), _IDS.format("bigint")
_MOVE_COLUMNS = [f"move.{each.column}" for each in Move._meta.concrete_fields]
_POSTING_COLUMNS = [f"posting.{f.column} AS its_{f.column}" for f in Posting._meta.concrete_fields]
_MOVES = f"""SELECT {", ".join(_MOVE_COLUMNS + _POSTING_COLUMNS)} FROM ledger_move AS move,
    LATERAL (SELECT * FROM ledger_posting WHERE id = move.posting_id LIMIT 1) AS posting"""
_TOUCHING = Statement(
    "moves_of_assets",
    f"""{_MOVES} WHERE source_asset_id = {_ASSET_IDS} OR target_asset_id = {_ASSET_IDS}
        ORDER BY move.id + 0""",
)
_COPIES = Statement("copies", f"{_MOVES} WHERE lot_id = {_MOVE_IDS} AND source_account = 'mint'")
_ASSETS = Statement(
    "traced_assets", f"SELECT {assets.COLUMNS} FROM ledger_asset AS asset WHERE id = {_ASSET_IDS}"
)


class Fragment(NamedTuple):
    """Units that have shared one fate."""

    quantity: int
    path: tuple[Move, ...]  # from the move that was followed on, modifications included
    asset: Asset | None  # the live asset that holds them; None once they are destroyed
    lot: Lot

    @property
    def handovers(self) -> list[Move]:
        """The later moves that gave the units to another player, less those that were undone."""
        owners, standing = [self.path[0].target_player_id], list[Move]()
        for move in self.path[1:]:
            receiver = move.target_player_id
            if receiver is None or receiver == owners[-1]:
                continue
            if move.posting.kind in _UNDOING_KINDS and standing and receiver == owners[-2]:
                owners.pop()
                standing.pop()
            else:
                owners.append(receiver)
                standing.append(move)
        return standing

    def is_held_by(self, steamid: int | None) -> bool:
        return self.asset is not None and steamid is not None and self.asset.owner_id == steamid

    @property
    def is_in_escrow(self) -> bool:
        return self.asset is not None and self.asset.owner_id is None


class _Span(NamedTuple):
    """Units `start` up to `end` of those that a move carried."""

    move_id: int
    start: int
    end: int

    def overlap(self, other: "_Span") -> "_Span | None":
        start, end = max(self.start, other.start), min(self.end, other.end)
        return (
            _Span(self.move_id, start, end)
            if self.move_id == other.move_id and start < end
            else None
        )

    @property
    def size(self) -> int:
        return self.end - self.start


class _Departure(NamedTuple):
    span: _Span  # of the move that brought the units
    move: Move
    offset: int  # where they sit among the units that `move` took


@dataclass
class _Stack:
    """An asset's moves replayed: which units left by which move, and which are still there."""

    asset: Asset
    remaining: deque[_Span] = field(default_factory=deque)
    departures: list[_Departure] = field(default_factory=list)
    modifications: list[Move] = field(default_factory=list)
    stand_ins: list[Move] = field(default_factory=list)  # each names a departure as its `lot`

    def replay(self, move: Move) -> None:
        if move.is_modification:
            self.modifications.append(move)
        elif move.target_asset_id == self.asset.pk:
            self.remaining.append(_Span(move.pk, 0, move.amount))
        elif move.lot_id is not None and move.lot_offset is not None:
            self._take_named(
                move, _Span(move.lot_id, move.lot_offset, move.lot_offset + move.amount)
            )
        else:
            self._take_oldest(move)

    def _take_named(self, move: Move, named: _Span) -> None:
        kept = deque[_Span]()
        for span in self.remaining:
            taken = span.overlap(named)
            parts = (
                [span._replace(end=taken.start), span._replace(start=taken.end)]
                if taken
                else [span]
            )
            kept.extend(part for part in parts if part.size)
        self.remaining = kept
        self.departures.append(_Departure(named, move, 0))

    def _take_oldest(self, move: Move) -> None:
        offset = 0
        while offset < move.amount:
            oldest = self.remaining.popleft()
            taken = oldest._replace(end=min(oldest.end, oldest.start + move.amount - offset))
            if taken.end < oldest.end:
                self.remaining.appendleft(oldest._replace(start=taken.end))
            self.departures.append(_Departure(taken, move, offset))
            offset += taken.size

    def modified_between(self, arrival: Move, departure: Move | None) -> tuple[Move, ...]:
        return tuple(
            move
            for move in self.modifications
            if arrival.pk < move.pk and (departure is None or move.pk < departure.pk)
        )


def follow(*moves: Move) -> list[Fragment]:
    """Where each unit of these item moves is now, move by move.

    Only the holders' locks make the answer stay true. Where a later sale was made good with a
    minted copy, the copy is followed in its place. The queries grow with the longest chain of
    ids, and not with the number of moves.
    """
    stacks: dict[int, _Stack] = {}
    found: dict[Move, list[Fragment]] = {move: [] for move in moves}
    pending: list[tuple[_Span, tuple[Move, ...]]] = [
        (_Span(move.pk, 0, move.amount), (move,)) for move in found
    ]
    while pending:
        reached, pending = pending, []
        asset_ids = {pk for _, path in reached if (pk := path[-1].target_asset_id)}
        stacks |= _replay(asset_ids - stacks.keys())
        for span, path in reached:
            if (asset_id := path[-1].target_asset_id) is None:
                lot = Lot(span.move_id, span.start)
                found[path[0]].append(Fragment(span.size, path, None, lot))
            else:
                found[path[0]].extend(_still_there(stacks[asset_id], span, path))
                pending.extend(_moved_on(stacks[asset_id], span, path))
    return [fragment for fragments in found.values() for fragment in fragments]


def follow_postings(postings: Collection[Posting]) -> dict[Posting, list[Fragment]]:
    """Where the units are that each posting put into an asset."""
    deliveries = Move.objects.filter(posting__in=postings, target_asset__isnull=False)
    found: dict[Posting, list[Fragment]] = {posting: [] for posting in postings}
    for fragment in follow(*deliveries.prefetch_related("posting")):
        found[fragment.path[0].posting].append(fragment)
    return found


def _replay(asset_ids: Collection[int]) -> dict[int, _Stack]:
    if not asset_ids:
        return {}
    found = map(assets.from_row, _ASSETS.run(ids=list(asset_ids)))
    stacks = {asset.pk: _Stack(asset) for asset in found}
    left_by: dict[int | None, _Stack] = {}
    for move in _read_moves(_TOUCHING, asset_ids):
        for asset_id in stacks.keys() & {move.source_asset_id, move.target_asset_id}:
            stacks[asset_id].replay(move)
            if asset_id == move.source_asset_id and move.posting.kind in _COPIED_KINDS:
                left_by[move.pk] = stacks[asset_id]
    for copy in _read_moves(_COPIES, left_by):
        left_by[copy.lot_id].stand_ins.append(copy)
    return stacks


def _read_moves(statement: Statement, ids: Collection[int | None]) -> Iterator[Move]:
    for row in statement.run(ids=list(ids)) if ids else ():
        move, posting = Move(*row[: len(_MOVE_COLUMNS)]), Posting(*row[len(_MOVE_COLUMNS) :])
        posting.details = orjson.loads(posting.details)
        move.posting = posting
        yield move


def _still_there(stack: _Stack, span: _Span, path: tuple[Move, ...]) -> Iterator[Fragment]:
    for remaining in stack.remaining:
        if here := remaining.overlap(span):
            full_path = path + stack.modified_between(path[-1], None)
            yield Fragment(here.size, full_path, stack.asset, Lot(here.move_id, here.start))


def _moved_on(
    stack: _Stack, span: _Span, path: tuple[Move, ...]
) -> Iterator[tuple[_Span, tuple[Move, ...]]]:
    for departure in stack.departures:
        if left := departure.span.overlap(span):
            copies = (copy for copy in stack.stand_ins if copy.lot_id == departure.move.pk)
            onward = (departure.move, *copies)
            start = departure.offset + left.start - departure.span.start
            yield (
                _Span(onward[-1].pk, start, start + left.size),
                path + stack.modified_between(path[-1], departure.move) + onward,
            )

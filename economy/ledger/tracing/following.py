"""Reads the moves of the assets that units pass through, and walks them in linear time."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from economy.base.selecting import ANY_ID, ANY_LONG_ID, columns_of
from economy.base.sql import Statement
from economy.ledger import assets
from economy.ledger.models import Asset, Kind, Move, Posting
from economy.ledger.tracing.fragments import Fragment, Path
from economy.ledger.tracing.spans import Span
from economy.ledger.tracing.stacks import Stack

# A copy can stand in for what left by these.
_COPIED_KINDS = (Kind.SALE, Kind.REMOVAL, Kind.STEAM_ESCROW, Kind.COLLECTION, Kind.EXCHANGE)


class _MoveRow(NamedTuple):
    move: Move
    posting: Posting


# Named SQL, because unwinding a hijack traces hundreds of items in turn while it holds locks.
_MOVES = f"""SELECT {columns_of(Move, "move")}, {columns_of(Posting, "posting")}
    FROM ledger_move AS move,
    LATERAL (SELECT * FROM ledger_posting WHERE id = move.posting_id LIMIT 1) AS posting"""


_TOUCHING = Statement(
    "moves_of_assets",
    f"""{_MOVES} WHERE source_asset_id = {ANY_LONG_ID} OR target_asset_id = {ANY_LONG_ID}
        ORDER BY move.id + 0""",
    row=_MoveRow,
)
_STAND_INS = Statement(
    "stand_ins",
    f"{_MOVES} WHERE lot_id = {ANY_ID} AND source_account <> 'player' ORDER BY move.id + 0",
    row=_MoveRow,
)
_ASSETS = Statement(
    "traced_assets",
    f"SELECT {assets.COLUMNS} FROM ledger_asset AS asset WHERE id = {ANY_LONG_ID}",
    row=Asset,
)

_Walker = tuple[Span, Path]  # units of the path's last move


def follow(*moves: Move) -> list[Fragment]:
    """Where each unit of these item moves is now, move by move and in the units' order.

    Only the holders' locks make the answer stay true. Where a unit that left a player was made
    good with a copy, the copy is followed in its place. The queries grow with the longest chain
    of ids, and not with the number of moves.
    """
    return _Tracer().walk({move: Span.of(move) for move in moves})


def follow_span(move: Move, span: Span) -> list[Fragment]:
    """Like `follow`, for some of one move's units."""
    return _Tracer().walk({move: span})


def follow_postings(postings: Collection[Posting]) -> dict[Posting, list[Fragment]]:
    """Where the units are that each posting put into an asset."""
    deliveries = Move.objects.filter(posting__in=postings, target_asset__isnull=False)
    found: dict[Posting, list[Fragment]] = {posting: [] for posting in postings}
    for fragment in follow(*deliveries.prefetch_related("posting")):
        found[fragment.path[0].posting].append(fragment)
    return found


def stand_ins_of(*moves: Move) -> list[Span]:
    """The units of these moves for which whoever parted with them has been given a copy."""
    return [Span.named_by(copy) for copy in _read_moves(_STAND_INS, [move.pk for move in moves])]


class _Tracer:
    def __init__(self) -> None:
        self._stacks: dict[int, Stack] = {}
        self._stand_ins = defaultdict[int | None, list[Move]](list)
        self._split_off: set[int] = set()

    def walk(self, starts: dict[Move, Span]) -> list[Fragment]:
        found: dict[Move, list[Fragment]] = {move: [] for move in starts}
        pending = [(span, Path.starting(move, span.start)) for move, span in starts.items()]
        while pending:
            reached, pending = pending, []
            self._load({pk for _, path in reached if (pk := path[-1].target_asset_id)})
            for span, path in reached:
                for step in self._advance(span, path):
                    if isinstance(step, Fragment):
                        found[path.first].append(step)
                    else:
                        pending.append(step)
        for fragments in found.values():
            fragments.sort(key=lambda fragment: fragment.path.offset)
        return [fragment for fragments in found.values() for fragment in fragments]

    def _advance(self, span: Span, path: Path) -> Iterator[Fragment | _Walker]:
        if (asset_id := path[-1].target_asset_id) is None:
            yield Fragment(span.size, path, None, span.lot)
            return
        stack = self._stacks[asset_id]
        for part, departure, offset in stack.parts_of(span):
            changes = stack.modified_between(span.move_id, departure)
            onward = path.skipping(part.start - span.start).then(stack.modifications, changes)
            if departure is None:
                yield Fragment(part.size, onward, stack.asset, part.lot)
            else:
                left = Span(departure.pk, offset, offset + part.size)
                yield from self._or_their_copies(left, onward.then((departure,)))

    def _or_their_copies(self, span: Span, path: Path) -> Iterator[_Walker]:
        originals = [span]
        for copy in self._stand_ins.get(span.move_id, ()):
            named = Span.named_by(copy)
            for copied in filter(None, map(named.overlap, originals)):
                start = copied.start - named.start
                onward = path.skipping(copied.start - span.start).then((copy,))
                yield Span(copy.pk, start, start + copied.size), onward
            originals = [rest for each in originals for rest in each.without([named])]
        for original in originals:
            yield original, path.skipping(original.start - span.start)

    def _load(self, asset_ids: set[int]) -> None:
        wanted = {pk for pk in asset_ids if pk not in self._stacks}
        if not wanted:
            return
        # A game may split and merge one stack thousands of times. Those stacks come in one go.
        wanted |= {pk for pk in self._split_off if pk not in self._stacks}
        self._split_off.clear()
        stacks = {asset.pk: Stack(asset) for asset in _ASSETS.run(ids=list(wanted))}
        departures = []
        for move in _read_moves(_TOUCHING, wanted):
            for asset_id in wanted & {move.source_asset_id, move.target_asset_id}:
                stacks[asset_id].replay(move)
            if move.source_asset_id not in wanted:
                continue
            if move.posting.kind in _COPIED_KINDS:
                departures.append(move.pk)
            elif move.posting.kind == Kind.SPLIT and move.target_asset_id:
                self._split_off.add(move.target_asset_id)
        for stack in stacks.values():
            stack.finish()
        self._stacks |= stacks
        for copy in _read_moves(_STAND_INS, departures):
            self._stand_ins[copy.lot_id].append(copy)


def _read_moves(statement: Statement[_MoveRow], ids: Collection[int]) -> Iterator[Move]:
    for move, posting in statement.run(ids=list(ids)) if ids else ():
        move.posting = posting
        yield move

"""An asset's moves replayed: which units left by which move, and which are still there."""

from bisect import bisect_left, bisect_right
from collections import OrderedDict, defaultdict
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from economy.ledger.holders import Account
from economy.ledger.models import Asset, Move
from economy.ledger.tracing.spans import Span

_PK = attrgetter("pk")


class Part(NamedTuple):
    """Units of one arrival that left together, or that are still there."""

    span: Span  # of the move that brought them
    departure: Move | None
    offset: int  # where they sit among the units that `departure` took


class Stack:
    """`replay` every move in order, `finish`, and then ask."""

    def __init__(self, asset: Asset) -> None:
        self.asset = asset
        self.modifications: list[Move] = []
        # Both by the move that brought the units; the first is kept oldest first.
        self._remaining = OrderedDict[int, list[Span]]()
        self._parts = defaultdict[int, list[Part]](list)

    def replay(self, move: Move) -> None:
        if move.is_modification:
            self.modifications.append(move)
        elif move.target_asset_id == self.asset.pk:
            self._remaining[move.pk] = [Span.of(move)]
        elif move.lot_id is not None and move.source_account == Account.PLAYER:
            self._take(Span.named_by(move), move, 0)
        else:
            self._take_oldest(move)

    def finish(self) -> None:
        for move_id, spans in self._remaining.items():
            self._parts[move_id] += (Part(span, None, 0) for span in spans)
        for parts in self._parts.values():
            parts.sort(key=lambda part: part.span.start)

    def parts_of(self, span: Span) -> Iterator[Part]:
        """What became of these units of an arrival."""
        parts = self._parts[span.move_id]
        first = bisect_right(parts, span.start, key=lambda part: part.span.end)
        end = bisect_left(parts, span.end, key=lambda part: part.span.start)
        for whole, departure, offset in parts[first:end]:
            if shared := whole.overlap(span):
                yield Part(shared, departure, offset + shared.start - whole.start)

    def modified_between(self, arrival_id: int, departure: Move | None) -> range:
        """Places in `modifications`."""
        changes = self.modifications
        end = bisect_left(changes, departure.pk, key=_PK) if departure else len(changes)
        return range(bisect_right(changes, arrival_id, key=_PK), end)

    def _take_oldest(self, move: Move) -> None:
        offset = 0
        while offset < move.amount:
            taken = next(iter(self._remaining.values()))[0].first(move.amount - offset)
            self._take(taken, move, offset)
            offset += taken.size

    def _take(self, taken: Span, move: Move, offset: int) -> None:
        spans = self._remaining[taken.move_id]
        index = bisect_right(spans, taken.start, key=attrgetter("end"))
        spans[index : index + 1] = spans[index].without([taken])
        if not spans:
            del self._remaining[taken.move_id]
        self._parts[taken.move_id].append(Part(taken, move, offset))

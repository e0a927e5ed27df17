"""Units have no ids. They are told apart by their place among those that a move carried."""

from collections.abc import Iterable
from typing import NamedTuple

from economy.ledger.drafts import Lot
from economy.ledger.models import Move


class Span(NamedTuple):
    """Units `start` up to `end` of those that a move carried."""

    move_id: int
    start: int
    end: int

    @classmethod
    def of(cls, move: Move) -> "Span":
        return cls(move.pk, 0, move.amount)

    @classmethod
    def named_by(cls, move: Move) -> "Span":
        """The units that a correction takes, or that a copy stands in for."""
        start = move.lot_offset or 0
        return cls(move.lot_id or 0, start, start + move.amount)

    @property
    def size(self) -> int:
        return self.end - self.start

    @property
    def lot(self) -> Lot:
        return Lot(self.move_id, self.start)

    def first(self, units: int) -> "Span":
        return Span(self.move_id, self.start, min(self.end, self.start + units))

    def overlap(self, other: "Span") -> "Span | None":
        start, end = max(self.start, other.start), min(self.end, other.end)
        is_shared = self.move_id == other.move_id and start < end
        return Span(self.move_id, start, end) if is_shared else None

    def without(self, others: Iterable["Span"]) -> list["Span"]:
        left, start = [], self.start
        for gap in sorted(filter(None, map(self.overlap, others))):
            left.append(Span(self.move_id, start, gap.start))
            start = max(start, gap.end)
        left.append(Span(self.move_id, start, self.end))
        return [span for span in left if span.size > 0]


def join(spans: Iterable[Span]) -> list[Span]:
    """The same units, in as few spans as can hold them."""
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and (joined[-1].move_id, joined[-1].end) == (span.move_id, span.start):
            joined[-1] = joined[-1]._replace(end=span.end)
        else:
            joined.append(span)
    return joined

"""What tracing finds: units that have shared one fate, and the moves that they went through."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from economy.ledger.drafts import Lot
from economy.ledger.models import Asset, Kind, Move
from economy.ledger.tracing.spans import Span

_UNDOING_KINDS = (Kind.ROLLBACK, Kind.STEAM_RETURN)


@dataclass(slots=True, eq=False, repr=False)
class Path(Sequence[Move]):
    """Moves in order, as a last leg and the path before it.

    Thousands of fragments can each have lived through thousands of one stack's modifications, so
    paths share them and copy none.
    """

    first: Move
    offset: int  # where the units sit among those that `first` carried
    earlier: "Path | None"
    moves: Sequence[Move]
    leg: range  # of `moves`: one transfer, or the modifications between two

    @classmethod
    def starting(cls, move: Move, offset: int) -> "Path":
        return cls(move, offset, None, (move,), range(1))

    def then(self, moves: Sequence[Move], leg: range = range(1)) -> "Path":
        return Path(self.first, self.offset, self, moves, leg) if leg else self

    def skipping(self, units: int) -> "Path":
        """The path of the units that come so many after its first."""
        return Path(self.first, self.offset + units, self.earlier, self.moves, self.leg)

    @property
    def outline(self) -> list[Move]:
        """Every transfer, and of the modifications between two of them only the first."""
        return [path.moves[path.leg[0]] for path in self._legs()]

    def __iter__(self) -> Iterator[Move]:
        return (path.moves[index] for path in self._legs() for index in path.leg)

    def __reversed__(self) -> Iterator[Move]:
        return reversed(tuple(iter(self)))

    def __len__(self) -> int:
        return sum(len(path.leg) for path in self._legs())

    def __getitem__(self, index: Any) -> Any:
        if index == 0:
            return self.first
        return self.moves[self.leg[-1]] if index == -1 else tuple(iter(self))[index]

    def _legs(self) -> list["Path"]:
        legs = [self]
        while (earlier := legs[-1].earlier) is not None:
            legs.append(earlier)
        return legs[::-1]


class Fragment(NamedTuple):
    """Units that have shared one fate."""

    quantity: int
    path: Path  # from the move that was followed on, modifications included
    asset: Asset | None  # the live asset that holds them; None once they are destroyed
    lot: Lot

    @property
    def span(self) -> Span:
        """Which of the units of the move that was followed these are."""
        return Span(self.path.first.pk, self.path.offset, self.path.offset + self.quantity)

    @property
    def handovers(self) -> list[Move]:
        """The later moves that gave the units to another player, less those that were undone."""
        first, *later = self.path.outline
        owners, standing = [first.target_player_id], list[Move]()
        for move in later:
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

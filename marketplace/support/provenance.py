"""An item's life: the assets that it was before this one, and what became of it after."""

from collections.abc import Sequence
from typing import NamedTuple

from economy.inventory import history
from economy.ledger import tracing
from economy.ledger.holders import Account
from economy.ledger.models import Asset, Kind, Move
from marketplace.support import timeline

MOST_MOVES = 200
MOST_BRANCHES = 10


class Link(NamedTuple):
    """One move in the chain."""

    move: Move
    line: timeline.Line
    materials: list[timeline.Line]  # what it was crafted from
    products: list[timeline.Line]  # what it was crafted into

    @property
    def is_handover(self) -> bool:
        return self.move.target_player_id not in (None, self.move.source_player_id)


class Branch(NamedTuple):
    """Units that left the asset and shared one fate."""

    quantity: int
    links: list[Link]
    asset: Asset | None  # where they are now; None once destroyed


class Life(NamedTuple):
    links: list[Link]  # oldest first; a move that starts a branch is drawn there
    branches: list[Branch]
    is_cut_short: bool
    is_one_line: bool  # all of it left together, so the one branch carries the chain on


def life_of(asset: Asset) -> Life:
    newest = list(history.provenance_of(asset.pk, most=MOST_MOVES + 1))
    moves = sorted(newest[:MOST_MOVES], key=lambda move: move.pk)

    departures = [m for m in moves if m.source_asset_id == asset.pk and not m.is_modification]
    copies = Move.objects.filter(lot__in=departures, source_account=Account.MINT)
    onward = [move for move in (*departures, *copies) if move.target_asset_id is not None]
    fragments = tracing.follow(*onward[-MOST_BRANCHES:])
    shown = fragments[:MOST_BRANCHES]

    links = _links([*moves, *(move for each in shown for move in each.path)])
    forks = {each.path[0].pk for each in shown}
    return Life(
        [links[move.pk] for move in moves if move.pk not in forks],
        [Branch(each.quantity, [links[m.pk] for m in each.path], each.asset) for each in shown],
        is_cut_short=len(newest) > MOST_MOVES or max(len(onward), len(fragments)) > MOST_BRANCHES,
        is_one_line=asset.quantity == 0 and len(departures) == len(fragments) == 1,
    )


def _links(moves: Sequence[Move]) -> dict[int, Link]:
    in_full = timeline.moves_in_full().select_related("posting").in_bulk([m.pk for m in moves])
    crafts = {move.posting_id for move in in_full.values() if move.posting.kind == Kind.EXCHANGE}
    crafted = list(timeline.moves_in_full().filter(posting__in=crafts).order_by("pk"))

    def other_side(move: Move, *, minted: bool) -> list[timeline.Line]:
        if (move.source_account == Account.MINT) == minted:
            return []
        return [
            timeline.line_of(each)
            for each in crafted
            if each.posting_id == move.posting_id
            and (each.source_account == Account.MINT) == minted
        ]

    return {
        pk: Link(
            move,
            timeline.line_of(move),
            materials=other_side(move, minted=False),
            products=other_side(move, minted=True),
        )
        for pk, move in in_full.items()
    }

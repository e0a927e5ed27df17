"""Where a minted unit is now, as far as a recall cares."""

from collections.abc import Collection
from enum import StrEnum

from economy.ledger import removals
from economy.ledger.models import Kind
from economy.ledger.tracing import Fragment


class Whereabouts(StrEnum):
    HELD = "held"  # by whoever received it first, or removed from them by support
    SOLD = "sold"  # held by someone who came by it through sales on the site alone
    IN_ESCROW = "in_escrow"  # sent to Steam by whoever received it first
    GONE = "gone"  # used up, or traded on Steam, where no trade can be unwound


def whereabouts_of(fragment: Fragment, left_out: Collection[int] = ()) -> Whereabouts:
    receiver, handovers = fragment.path.first.target_player_id, fragment.handovers
    can_unwind = all(
        move.posting.kind == Kind.SALE and move.target_player_id not in left_out
        for move in handovers
    )
    if handovers and can_unwind and fragment.is_held_by(handovers[-1].target_player_id):
        return Whereabouts.SOLD
    if fragment.is_held_by(receiver) or removals.was_removed(fragment):
        return Whereabouts.HELD
    if fragment.asset is not None and fragment.asset.sender_id == receiver:
        return Whereabouts.IN_ESCROW
    return Whereabouts.GONE

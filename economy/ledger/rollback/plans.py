"""What state a posting's items are in, and so which rollbacks are open to an agent."""

from collections.abc import Collection, Iterable
from enum import StrEnum
from itertools import takewhile
from typing import NamedTuple

from economy.base.selecting import ANY_ID
from economy.base.sql import Statement, to_array
from economy.ledger import tracing
from economy.ledger.models import Kind, Move, Posting
from economy.ledger.tracing import Fragment

REVERSIBLE_KINDS = (Kind.SALE, Kind.GRANT, Kind.PROMO, Kind.DROP, Kind.ADJUSTMENT, Kind.REMOVAL)
LONGEST_CHAIN = 500

_WHOLLY_REMEDIED = Statement(
    "wholly_remedied",
    f"""SELECT posting_id FROM ledger_move AS move WHERE posting_id = {ANY_ID} GROUP BY 1
        HAVING bool_and(amount = (
            SELECT coalesce(sum(amount), 0) FROM ledger_remedy WHERE move_id = move.id))""",
    row=int,
)


class State(StrEnum):
    HELD = "held"  # the receiver has every unit
    RESOLD = "resold"  # they all come back if the later sales are unwound
    OUT_OF_REACH = "out_of_reach"  # some are consumed, or gone through Steam: one-sided only
    REVERSED = "reversed"


class Step(NamedTuple):
    """One posting to reverse. Whatever of it the receiver has is always taken back.

    Only a `one_sided` step may leave units where they are. A sale's seller then gets a marked
    copy of each. Where the buyer is the victim, `refunds_buyer` gives them the price of those too.
    """

    posting_id: int
    one_sided: bool = False
    refunds_buyer: bool = False


class Plan(NamedTuple):
    posting: Posting
    state: State
    resales: list[Posting]  # later sales that took its units away and still stand, newest first

    @property
    def steps(self) -> list[Step]:
        """The fullest rollback that the state allows."""
        if self.state == State.OUT_OF_REACH:
            return steps_to_undo([self.posting]) or [Step(self.posting.pk, one_sided=True)]
        return [Step(each.pk) for each in (*self.resales, self.posting)]


class Planner:
    """Plans the rollback of any of these postings, from one reading of the ledger."""

    def __init__(self, postings: Collection[Posting]) -> None:
        self._reversed = reversed_among(postings)
        self._fragments = tracing.follow_postings(postings)
        self._trace(self._later_sales(postings))

    def plan(self, posting: Posting, *, copied: Collection[int] = ()) -> Plan:
        """`copied` names later sales that the same rollback reverses first."""
        if posting.pk in self._reversed:
            return Plan(posting, State.REVERSED, [])
        lost = self._unwinding({posting}, set(copied), set())
        resales = lost.keys() - {posting}
        state = State.RESOLD if resales else State.HELD
        if any(lost.values()):
            state, resales = State.OUT_OF_REACH, resales | self._later_sales([posting])
        return Plan(posting, state, sorted(resales, key=lambda each: -each.pk))

    def steps(
        self, postings: Iterable[Posting], *, spared: Collection[int], victim: int | None
    ) -> list[Step]:
        wanted = {each for each in postings if each.pk not in self._reversed}
        steps = [
            Step(each.pk, bool(lost), bool(lost) and each in wanted and self._bought(each, victim))
            for each, lost in self._unwinding(wanted, set(), set(spared)).items()
        ]
        return sorted(steps, reverse=True)

    def _unwinding(
        self, wanted: set[Posting], done: set[int], spared: set[int]
    ) -> dict[Posting, int]:
        """The postings to reverse, each with how many of its units stay out of reach.

        A resale may have carried other units too. It is spared if any of those would be copied,
        or a thief could have their own goods doubled by selling them along with the loot.
        """
        while True:
            chosen = self._with_resales(wanted, done, spared)
            undone = done | {each.pk for each in chosen}
            lost = {each: _units(self._lost([each], undone, spared)) for each in chosen}
            ours = self._lost(wanted, done | {each.pk for each in wanted}, spared)
            costly = {
                resale.pk
                for resale in chosen - wanted
                if lost[resale] and lost[resale] > _units(_carried_by(resale, ours))
            }
            if not costly:
                return lost
            spared = spared | costly

    def _with_resales(self, wanted: set[Posting], done: set[int], spared: set[int]) -> set[Posting]:
        chosen = set(wanted)
        while len(chosen) - len(wanted) <= LONGEST_CHAIN:
            undone = done | {each.pk for each in chosen}
            ways = (_way_back(each, undone, spared) for each in self._fragments_of(chosen))
            found = {sale for way in ways for sale in way or ()}
            if not found:
                return chosen
            self._trace(found)
            chosen |= found
        spared.update(each.pk for each in chosen - wanted)
        return set(wanted)

    def _lost(
        self, postings: Iterable[Posting], undone: set[int], spared: set[int]
    ) -> list[Fragment]:
        fragments = self._fragments_of(postings)
        return [each for each in fragments if _way_back(each, undone, spared) is None]

    def _later_sales(self, postings: Iterable[Posting]) -> set[Posting]:
        handovers = (move for each in self._fragments_of(postings) for move in each.handovers)
        return {move.posting for move in handovers if move.posting.kind == Kind.SALE}

    def _bought(self, posting: Posting, steamid: int | None) -> bool:
        receiver = self._fragments[posting][0].path.first.target_player_id
        return posting.kind == Kind.SALE and receiver == steamid

    def _fragments_of(self, postings: Iterable[Posting]) -> list[Fragment]:
        return [fragment for posting in postings for fragment in self._fragments[posting]]

    def _trace(self, sales: set[Posting]) -> None:
        if untraced := sales - self._fragments.keys():
            self._fragments |= tracing.follow_postings(untraced)


def plan(posting: Posting) -> Plan:
    return Planner([posting]).plan(posting)


def steps_to_undo(
    postings: Collection[Posting], spared: Collection[int] = (), victim: int | None = None
) -> list[Step]:
    """Reverse the postings, and the resales that stand between their units and the receivers.

    A sale whose id is in `spared` is never reversed: what it carried is copied. The `victim` gets
    the whole price of what they bought, whatever has become of it.
    """
    return Planner(postings).steps(postings, spared=spared, victim=victim)


def reversed_among(postings: Collection[Posting]) -> set[int]:
    """A refund or a recall may have remedied some units, which leaves the rest to reverse."""
    return set(_WHOLLY_REMEDIED.run(ids=to_array(each.pk for each in postings)))


def was_given_back(handovers: Iterable[Move], seller: int | None) -> bool:
    """The units have reached their seller again without being bought, so a copy would be extra."""
    return any(
        move.target_player_id == seller
        and move.posting.kind != Kind.SALE
        and not move.posting.details.get("is_market")
        for move in handovers
    )


def was_recalled(fragment: Fragment) -> bool:
    return fragment.asset is None and fragment.path[-1].posting.kind == Kind.RECALL


def needs_no_copy(fragment: Fragment, handovers: Iterable[Move]) -> bool:
    seller = fragment.path.first.source_player_id
    return was_recalled(fragment) or was_given_back(handovers, seller)


def _way_back(fragment: Fragment, undone: set[int], spared: set[int]) -> list[Posting] | None:
    """The sales to unwind so that the units need no copy, or None if that cannot be done."""
    first, later = fragment.path.first, fragment.handovers
    handovers = list(takewhile(lambda move: move.posting_id not in undone, later))
    holder: int | None
    if len(handovers) < len(later):
        holder = later[len(handovers)].source_player_id
    else:
        holder = fragment.asset.owner_id if fragment.asset else None
    if holder == first.target_player_id or needs_no_copy(fragment, handovers):
        return []
    if holder is None:
        return None
    for way in (handovers, _without_loops(handovers, first.target_player_id)):
        postings = [move.posting for move in way]
        if all(each.kind == Kind.SALE and each.pk not in spared for each in postings):
            return postings
    return None


def _without_loops(handovers: list[Move], first_holder: int | None) -> list[Move]:
    """Units that came back to a player need no unwinding of how they went round."""
    holders, kept = [first_holder], list[Move]()
    for move in handovers:
        if move.target_player_id in holders:
            stop = holders.index(move.target_player_id)
            del holders[stop + 1 :], kept[stop:]
        else:
            holders.append(move.target_player_id)
            kept.append(move)
    return kept


def _carried_by(sale: Posting, fragments: list[Fragment]) -> list[Fragment]:
    return [each for each in fragments if any(m.posting_id == sale.pk for m in each.handovers)]


def _units(fragments: list[Fragment]) -> int:
    return sum(fragment.quantity for fragment in fragments)

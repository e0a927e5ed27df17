"""What state a posting's items are in, and so which rollbacks are open to an agent."""

from collections.abc import Collection, Iterable
from enum import StrEnum
from itertools import chain, takewhile
from typing import NamedTuple

from economy.ledger import tracing
from economy.ledger.models import Kind, Posting, Remedy

REVERSIBLE_KINDS = (Kind.SALE, Kind.GRANT, Kind.PROMO, Kind.ADJUSTMENT, Kind.REMOVAL)
LONGEST_CHAIN = 500


class State(StrEnum):
    HELD = "held"  # the receiver still has every item
    RESOLD = "resold"  # they come back if the later sales are unwound
    OUT_OF_REACH = "out_of_reach"  # consumed, or gone through Steam: one-sided only
    REVERSED = "reversed"


class Step(NamedTuple):
    """One posting to reverse.

    One-sided, a sale's seller gives up the proceeds and gets a marked copy; a grant's receiver
    gives up whatever of it they still have. Where the buyer is the victim, `refunds_buyer` has
    the proceeds and the fee of a one-sided sale go back to them.
    """

    posting_id: int
    one_sided: bool = False
    refunds_buyer: bool = False


class Plan(NamedTuple):
    posting: Posting
    state: State
    resales: list[Posting]  # later sales of the same units that still stand, newest first

    @property
    def steps(self) -> list[Step]:
        """The fullest rollback that the state allows."""
        if self.state == State.OUT_OF_REACH:
            return [Step(self.posting.pk, one_sided=True)]
        return [Step(each.pk) for each in (*self.resales, self.posting)]


class Planner:
    """Plans the rollback of any of these postings, from one reading of the ledger."""

    def __init__(self, postings: Collection[Posting]) -> None:
        self._reversed = reversed_among(postings)
        self._fragments = tracing.follow_postings(postings)
        fragments = chain.from_iterable(self._fragments.values())
        self._trace(m.posting for each in fragments for m in each.handovers)

    def plan(self, posting: Posting, *, copied: Collection[int] = ()) -> Plan:
        """`copied` names later sales that the same rollback makes good with a copy first."""
        if posting.pk in self._reversed:
            return Plan(posting, State.REVERSED, [])
        resales: dict[int, Posting] = {}
        within_reach = True
        pending = [posting]
        # A resale may have carried other units too, and can be unwound only if those come back.
        while pending and len(resales) <= LONGEST_CHAIN:
            self._trace(pending)
            for fragment in self._fragments[pending.pop()]:
                later = [move.posting for move in fragment.handovers]
                handovers = list(takewhile(lambda each: each.pk not in copied, later))
                sales = [each for each in handovers if each.kind == Kind.SALE]
                is_lost = fragment.asset is None or fragment.is_in_escrow
                if (is_lost and handovers == later) or sales != handovers:
                    within_reach = False
                pending.extend(sale for sale in sales if sale.pk not in resales)
                resales.update((sale.pk, sale) for sale in sales)
        newest_first = [resales[pk] for pk in sorted(resales, reverse=True)]
        if pending or not within_reach:
            return Plan(posting, State.OUT_OF_REACH, newest_first)
        return Plan(posting, State.RESOLD if resales else State.HELD, newest_first)

    def _trace(self, postings: Iterable[Posting]) -> None:
        sales = {each for each in postings if each.kind == Kind.SALE}
        if untraced := sales - self._fragments.keys():
            self._fragments |= tracing.follow_postings(untraced)


def plan(posting: Posting) -> Plan:
    return Planner([posting]).plan(posting)


def reversed_among(postings: Collection[Posting]) -> set[int]:
    remedies = Remedy.objects.filter(move__posting__in=postings)
    return set(remedies.values_list("move__posting", flat=True))

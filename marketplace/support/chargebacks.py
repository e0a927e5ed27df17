"""Where a top-up's credit had gone when it was taken back, and the rollback that recalls it."""

from collections.abc import Collection
from typing import NamedTuple

from django.db.models import Q

from economy.ledger import rollback
from economy.ledger.marks import trails
from economy.ledger.models import Case
from economy.ledger.rollback import State, Step
from economy.players.models import Player
from economy.store.models import Order, OrderLine
from marketplace.support import hijacks
from offers.models import Sale


class Hop(NamedTuple):
    sale: Sale
    credit: int  # how much of its price came from the top-ups
    state: State


class Resting(NamedTuple):
    player: Player
    credit: int
    repaid_debt: bool


class CreditTrail(NamedTuple):
    top_ups: list[OrderLine]
    hops: list[Hop]  # oldest first
    resting: list[Resting]
    is_whole: bool

    @property
    def credit(self) -> int:
        return sum(line.worth for line in self.top_ups)

    @property
    def can_unwind(self) -> bool:
        return any(hop.state != State.REVERSED for hop in self.hops)


def credit_trail(case: Case) -> CreditTrail | None:
    """None unless the case is about a top-up that was taken back."""
    if not (top_ups := _top_ups_of(case)):
        return None
    trail = trails.follow([line.delivery for line in top_ups if line.delivery])
    sales = _latest_sales(trail.sales)
    planner = rollback.Planner([sale.posting for sale in sales])
    players = Player.objects.in_bulk({place.steamid for place in trail.resting})
    return CreditTrail(
        top_ups,
        hops=[Hop(sale, trail.sales[sale.pk], planner.plan(sale.posting).state) for sale in sales],
        resting=[
            Resting(players[place.steamid], credit, place.repaid_debt)
            for place, credit in sorted(trail.resting.items(), key=lambda each: -each[1])
        ],
        is_whole=trail.is_whole and len(sales) == len(trail.sales),
    )


def steps_to_undo(case: Case, *, ticked: Collection[int]) -> list[Step]:
    """Newest first, so each player is refunded before their own proceeds are taken.

    A sale left unticked is never reversed. Nobody is a victim: whoever has used up what they
    bought gets nothing back for it.
    """
    top_ups = [line.delivery for line in _top_ups_of(case) if line.delivery]
    on_trail = set(trails.follow(top_ups).sales) if top_ups else set()
    chosen = Sale.objects.filter(pk__in=on_trail & set(ticked)).select_related("posting")
    return rollback.steps_to_undo([sale.posting for sale in chosen], spared=on_trail - set(ticked))


def _top_ups_of(case: Case) -> list[OrderLine]:
    """With the player's other charged-back ones, since each may have paid for another's return."""
    orderid = int(case.details.get("orderid", 0))
    taken_back = OrderLine.objects.filter(
        Q(order=orderid) | Q(order__status=Order.Status.CHARGED_BACK),
        order__player=case.player_id,
        itemdef=None,
        reversal__isnull=False,
    )
    lines = list(taken_back.select_related("delivery")) if orderid and case.player_id else []
    return lines if any(line.order_id == orderid for line in lines) else []


def _latest_sales(ids: Collection[int]) -> list[Sale]:
    """As many as one rollback takes. Those that stand go first, so a trail unwinds in parts."""
    found = hijacks.sales_in_full().filter(pk__in=ids).order_by("-reversal", "-pk")  # nulls first
    return sorted(found[: hijacks.MOST_TRADES], key=lambda sale: sale.pk)

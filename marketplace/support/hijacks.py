"""Works out the one rollback that undoes what a thief did on the market with an account."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple
from urllib.parse import urlencode

from django.db.models import QuerySet

from economy.base.errors import InvalidInput
from economy.ledger import rollback
from economy.ledger.models import Posting
from economy.ledger.rollback import State, Step
from marketplace.support import losses
from marketplace.support.wording import MINUTE
from offers.models import Sale
from offers.protection import guard, usual_prices

MOST_TRADES = 500
MOST_LOSSES = 50


class Trade(NamedTuple):
    """A sale or a purchase by the victim, and what followed from it."""

    sale: Sale
    is_purchase: bool
    state: State
    resales: list[Sale]  # oldest first
    usual_price: int | None  # of as many units, at the time; or a guess from before the window

    @property
    def is_suspicious(self) -> bool:
        """Sold for far too little, or bought for far too much."""
        paid = self.sale.price * self.sale.quantity
        if self.usual_price is None or not guard.is_far_off(paid, self.usual_price):
            return False
        return self.is_purchase == (paid > self.usual_price)


def sales_in_full() -> QuerySet[Sale]:
    return Sale.objects.select_related("posting", "seller", "buyer").prefetch_related("itemdef")


def sales_in_window(*, victim: int, start: datetime, end: datetime) -> list[Sale]:
    """Oldest first."""
    window = sales_in_full().filter(created_at__gte=start, created_at__lt=end)
    sales = [
        *window.filter(seller=victim)[: MOST_TRADES + 1],
        *window.filter(buyer=victim)[: MOST_TRADES + 1],
    ]
    if len(sales) > MOST_TRADES:
        raise InvalidInput(
            f"That window holds more than {MOST_TRADES} trades. Take it in parts, latest first"
        )
    return sorted(sales, key=lambda sale: sale.pk)


def follow(sales: Sequence[Sale], *, victim: int, start: datetime) -> list[Trade]:
    planner = rollback.Planner([sale.posting for sale in sales])
    plans = [planner.plan(sale.posting) for sale in sales]
    later = sales_in_full().in_bulk([each.pk for plan in plans for each in plan.resales])
    guesses = usual_prices.recent_prices({sale.itemdef_id for sale in sales}, before=start)
    return [
        Trade(
            sale,
            is_purchase=sale.buyer_id == victim,
            state=plan.state,
            resales=[later[each.pk] for each in reversed(plan.resales)],
            usual_price=None
            if (price := sale.usual_price or guesses[sale.itemdef_id]) is None
            else price * sale.quantity,
        )
        for sale, plan in zip(sales, plans, strict=True)
    ]


def other_losses(*, victim: int, start: datetime, end: datetime) -> list[Posting]:
    """What left the account by other doors than the market. No rollback reaches it."""
    events = losses.still_lost(victim=victim, start=start, end=end, most=MOST_LOSSES)
    return [event.posting for event in events]


def steps_to_undo(sales: Sequence[Sale], *, victim: int, ticked: Collection[int]) -> list[Step]:
    """Reverse each ticked sale, and the resales that stand between its item and the seller.

    A sale left unticked is never reversed. Where it is in the way, or the item is out of reach,
    the seller gets a copy. A victim who was the buyer still gets their money back.
    """
    stolen = [sale.posting for sale in sales if sale.pk in ticked]
    honest = {sale.pk for sale in sales} - set(ticked)
    return rollback.steps_to_undo(stolen, spared=honest, victim=victim)


def window_query(start: datetime, end: datetime) -> str:
    """For a link to the hijack page, which reads whole minutes."""
    return "?" + urlencode({"start": start.strftime(MINUTE), "end": end.strftime(MINUTE)})

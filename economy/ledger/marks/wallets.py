"""Reading a player's marks."""

from datetime import datetime
from typing import NamedTuple

from django.db.models import QuerySet, Sum

from economy.base import clock
from economy.ledger.models import Mark


class Portion(NamedTuple):
    ends_at: datetime
    amount: int


class Marked(NamedTuple):
    """The marks in force on one player."""

    portions: list[Portion]  # of their funds, in the order that they end and are spent
    repayment_ends_at: datetime | None  # until then, their items leave as a debtor's do

    @property
    def amount(self) -> int:
        return sum(portion.amount for portion in self.portions)

    @property
    def ends_at(self) -> datetime | None:
        return self.portions[-1].ends_at if self.portions else None

    def lock_end(self, *, price: int, funds: int) -> datetime | None:
        """Until when marks would lock what is bought for `price` out of these funds."""
        uncovered, end = price - (funds - self.amount), None
        for portion in self.portions:
            if uncovered > 0:
                uncovered, end = uncovered - portion.amount, portion.ends_at
        return end


def in_force() -> QuerySet[Mark]:
    return Mark.objects.filter(ends_at__gt=clock.now())


def marked(steamid: int) -> Marked:
    rows = in_force().filter(player=steamid).values_list("ends_at", "repaid_debt")
    totals = list(rows.annotate(total=Sum("amount")).order_by("ends_at"))
    return Marked(
        [Portion(end, int(total)) for end, repaid_debt, total in totals if not repaid_debt],
        max((end for end, repaid_debt, _ in totals if repaid_debt), default=None),
    )


def repayment_end_sql(steamid: str) -> str:
    """When the last mark ends that repaid the player's debt. It may have ended already."""
    return f"(SELECT max(ends_at) FROM ledger_mark WHERE player_id = {steamid} AND repaid_debt)"

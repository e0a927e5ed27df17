"""What one player's standing sales came to."""

from datetime import UTC, date, datetime
from typing import NamedTuple

from django.db.models import Count, F, Sum
from django.db.models.functions import TruncDate

from offers.models import Sale


class Day(NamedTuple):
    day: date
    sales: int
    units: int
    total: int  # cents, as buyers paid them
    fees: int


def by_day(seller: int, *, since: datetime | None = None) -> list[Day]:
    """The UTC days that had sales, oldest first."""
    sales = Sale.objects.filter(seller=seller, reversal=None)
    if since is not None:
        sales = sales.filter(created_at__gte=since)
    days = sales.values(day=TruncDate("created_at", tzinfo=UTC)).order_by("day")
    sums = days.annotate(
        sales=Count("pk"),
        units=Sum("quantity"),
        total=Sum(F("price") * F("quantity")),
        fees=Sum(F("fee") * F("quantity")),
    )
    return [Day(**row) for row in sums]

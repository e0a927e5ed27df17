"""The market's figures: its volume, each item's price, and a price index."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Q, Sum

from offers.models import DailySales
from offers.price_history import Period
from offers.statistics.models import DailyMarket
from offers.statistics.spans import Span

BASKET_SIZE = 100
FEWEST_UNITS_TO_MOVE = 2  # in each half of a span, so that one odd sale is no trend


class MarketDay(NamedTuple):
    sales: int = 0
    volume: int = 0
    fees: int = 0
    traders: int = 0


class Turnover(NamedTuple):
    """An item's sales over a span, in its two halves."""

    early: Period
    late: Period

    @property
    def units(self) -> int:
        return self.early.units + self.late.units

    @property
    def volume(self) -> int:
        return self.early.total + self.late.total

    @property
    def average_price(self) -> int:
        return Period(self.early.day, self.units, self.volume).average_price

    @property
    def change(self) -> float | None:
        """Of the average price from one half to the other, in per cent."""
        early, late = self
        if min(early.units, late.units) < FEWEST_UNITS_TO_MOVE or not early.total:
            return None
        return 100 * late.total * early.units / (early.total * late.units) - 100


def market_by_day(span: Span) -> list[MarketDay]:
    rows = DailyMarket.objects.filter(day__range=span).values_list("day", *MarketDay._fields)
    found = {day: MarketDay(*map(int, figures)) for day, *figures in rows}
    return [found.get(day, MarketDay()) for day in span.days]


def turnovers(span: Span, itemdefids: Collection[int] | None = None) -> dict[int, Turnover]:
    """Of the items that were sold, by itemdefid, with the largest volume first."""
    middle = span.first + timedelta(span.length // 2)
    halves = {"early": Q(day__lt=middle), "late": Q(day__gte=middle)}
    sums = {
        f"{half}_{column}": Sum(column, filter=days, default=0)
        for half, days in halves.items()
        for column in ("units", "total")
    }
    rows = DailySales.objects.filter(day__range=span, units__gt=0)
    if itemdefids is not None:
        rows = rows.filter(itemdef__in=itemdefids)
    found = {
        pk: Turnover(Period(span.first, *map(int, sold[:2])), Period(middle, *map(int, sold[2:])))
        for pk, *sold in rows.values_list("itemdef").annotate(**sums)
    }
    return dict(sorted(found.items(), key=lambda each: (-each[1].volume, each[0])))


def prices_by_day(span: Span, itemdefids: Collection[int]) -> dict[int, list[int]]:
    """A day with no sale keeps the last price. The days before the first sale take its price."""
    rows = DailySales.objects.filter(itemdef__in=itemdefids, day__range=span, units__gt=0)
    known = defaultdict[int, dict[date, int]](dict)
    for pk, day, units, total in rows.values_list("itemdef", "day", "units", "total"):
        known[pk][day] = Period(day, int(units), int(total)).average_price
    days, found = span.days, {}
    for pk, prices in known.items():
        price = prices[min(prices)]
        found[pk] = [price := prices.get(day, price) for day in days]
    return found


def price_index(span: Span, sold: dict[int, Turnover]) -> list[float]:
    """What the span's sales of its best-selling items would cost each day, starting from 100."""
    basket = prices_by_day(span, list(sold)[:BASKET_SIZE])
    costs = [[price * sold[pk].units for price in prices] for pk, prices in basket.items()]
    totals = [sum(day) for day in zip(*costs, strict=True)]
    base = next(filter(None, totals), 0)
    return [round(100 * total / base, 1) for total in totals] if base else []


def largest_movers(sold: dict[int, Turnover], count: int) -> list[int]:
    """Itemdefids, by how far the price moved in either direction."""
    moves = {pk: abs(each.change) for pk, each in sold.items() if each.change}
    return sorted(moves, key=moves.__getitem__, reverse=True)[:count]

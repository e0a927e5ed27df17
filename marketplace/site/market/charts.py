"""Lays out the price chart. Places are percentages, so the SVG fits any width unstretched."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count
from typing import NamedTuple

from offers.price_history import Period

# From the top: a line for the reading under the pointer, the prices, the volumes, the dates.
PRICES_TOP, PRICES_BOTTOM = 12, 70
VOLUMES_TOP, VOLUMES_BOTTOM = 76, 90
MOST_PRICE_STEPS = 4
FEWEST_SLOTS = 8  # so that a first day's sales are a bar and not a wall
DATE_LABELS = 4


class Point(NamedTuple):
    period: Period
    left: float  # of its slot
    x: float
    y: float
    bar_top: float
    bar_height: float


class PriceLine(NamedTuple):
    price: int
    y: float


class DateLabel(NamedTuple):
    day: date
    x: float


@dataclass(frozen=True)
class Chart:
    points: list[Point]
    price_lines: list[PriceLine]
    date_labels: list[DateLabel]
    slot_width: float
    is_weekly: bool

    @property
    def line(self) -> str:
        return " ".join(f"{point.x},{point.y}" for point in self.points)

    @property
    def area(self) -> str:
        first, last = self.points[0], self.points[-1]
        return f"{first.x},{PRICES_BOTTOM} {self.line} {last.x},{PRICES_BOTTOM}"

    @property
    def whole(self) -> Period:
        _, units, totals = zip(*(point.period for point in self.points), strict=True)
        return Period(self.points[0].period.day, sum(units), sum(totals))


def draw(periods: list[Period], *, today: date, step_days: int) -> Chart | None:
    """From the first period with sales up to today, with a slot for each day or week."""
    if not periods:
        return None
    span = (max(today, periods[-1].day) - periods[0].day).days // step_days + 1
    slots = max(span, FEWEST_SLOTS)
    start = periods[0].day - timedelta((slots - span) * step_days)
    width = 100 / slots
    prices = round_figures([period.average_price for period in periods])
    most_units = max(period.units for period in periods)

    def y_of(price: int) -> float:
        share = (price - prices[0]) / (prices[-1] - prices[0])
        return round(PRICES_BOTTOM - share * (PRICES_BOTTOM - PRICES_TOP), 2)

    def point(period: Period) -> Point:
        left = (period.day - start).days // step_days * width
        bar = max(0.5, (VOLUMES_BOTTOM - VOLUMES_TOP) * period.units / most_units)
        places = (left, left + width / 2, y_of(period.average_price), VOLUMES_BOTTOM - bar, bar)
        return Point(period, *(round(place, 2) for place in places))

    labelled = (slots * (2 * each + 1) // (2 * DATE_LABELS) for each in range(DATE_LABELS))
    return Chart(
        points=[point(period) for period in periods],
        price_lines=[PriceLine(price, y_of(price)) for price in prices],
        date_labels=[
            DateLabel(start + timedelta(slot * step_days), round((slot + 0.5) * width, 2))
            for slot in labelled
        ],
        slot_width=round(width, 3),
        is_weekly=step_days > 1,
    )


def round_figures(figures: list[int]) -> range:
    """At least two round figures, evenly spaced, that take in all of these."""
    low, high = min(figures), max(figures)
    if low == high:
        margin = max(1, low // 10)
        low, high = max(0, low - margin), high + margin
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(each for each in steps if -(-high // each) - low // each <= MOST_PRICE_STEPS)
    return range(low // step * step, high + step, step)

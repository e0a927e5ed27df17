"""Lays out a chart by day. Places are percentages, so the SVG fits any width unstretched."""

from collections.abc import Callable, Sequence
from datetime import date
from itertools import chain
from typing import NamedTuple

from marketplace.site.market.charts import DateLabel, round_figures
from offers.statistics.spans import Span

TOP, BOTTOM = 16, 86  # above is the reading under the pointer, and below are the dates
DATE_LABELS = 4
_SUFFIXES = ("", "k", "M", "B", "T")


class Unit(NamedTuple):
    """How a chart writes its whole numbers."""

    scale: int = 1  # 100 for cents
    sign: str = ""

    def exact(self, value: int) -> str:
        whole, rest = divmod(abs(value), self.scale)
        decimals = f".{rest:0{len(str(self.scale)) - 1}}" if self.scale > 1 else ""
        return f"{'-' * (value < 0)}{self.sign}{whole:,}{decimals}"

    def short(self, value: int) -> str:
        """For an axis, whose numbers are round."""
        number = abs(value) / self.scale
        if self.sign and number % 1:
            return self.exact(abs(value))
        power = min((len(str(int(number))) - 1) // 3, len(_SUFFIXES) - 1) if number >= 1e4 else 0
        return f"{self.sign}{number / 1000**power:,g}{_SUFFIXES[power]}"


COUNT, DOLLARS, TENTHS = Unit(), Unit(100, "$"), Unit(10)


class Bar(NamedTuple):
    tone: str
    top: float
    height: float


class Slot(NamedTuple):
    day: date
    left: float
    reading: str
    bars: list[Bar]


class Chart(NamedTuple):
    title: str
    levels: list[tuple[str, float]]  # each line across, with its label
    date_labels: list[DateLabel]
    slots: list[Slot]
    slot_width: float
    line: str = ""


def line(title: str, span: Span, values: Sequence[int], unit: Unit) -> Chart:
    chart, y_of = _frame(title, span, [unit.exact(each) for each in values], values, unit)
    places = [(index + 0.5) * chart.slot_width for index in range(len(values))]
    points = [(0, values[0]), *zip(places, values, strict=True), (100, values[-1])]
    return chart._replace(line=" ".join(f"{x:.2f},{y_of(value)}" for x, value in points))


def bars(title: str, span: Span, values: Sequence[int], unit: Unit) -> Chart:
    return _with_bars(title, span, [unit.exact(each) for each in values], {"plain": values}, unit)


def faucets_and_sinks(
    title: str, span: Span, added: Sequence[int], removed: Sequence[int], unit: Unit
) -> Chart:
    """Faucets rise from the axis, and sinks hang from it."""
    days = zip(added, removed, strict=True)
    readings = [f"{unit.exact(came)} in, {unit.exact(went)} out" for came, went in days]
    series = {"faucet": added, "sink": [-each for each in removed]}
    return _with_bars(title, span, readings, series, unit)


def _with_bars(
    title: str, span: Span, readings: list[str], series: dict[str, Sequence[int]], unit: Unit
) -> Chart:
    chart, y_of = _frame(title, span, readings, [0, *chain(*series.values())], unit)
    for tone, values in series.items():
        for slot, value in zip(chart.slots, values, strict=True):
            if value:
                top, bottom = sorted([y_of(0), y_of(value)])
                slot.bars.append(Bar(tone, top, max(0.4, round(bottom - top, 2))))
    return chart


def _frame(
    title: str, span: Span, readings: list[str], values: Sequence[int], unit: Unit
) -> tuple[Chart, Callable[[int], float]]:
    levels, days, width = round_figures(list(values)), span.days, 100 / span.length

    def y_of(value: int) -> float:
        return round(BOTTOM - (value - levels[0]) / (levels[-1] - levels[0]) * (BOTTOM - TOP), 2)

    labelled = {span.length * (2 * each + 1) // (2 * DATE_LABELS) for each in range(DATE_LABELS)}
    chart = Chart(
        title=title,
        levels=[(unit.short(level), y_of(level)) for level in levels],
        date_labels=[DateLabel(days[at], round((at + 0.5) * width, 2)) for at in sorted(labelled)],
        slots=[Slot(day, round(at * width, 2), readings[at], []) for at, day in enumerate(days)],
        slot_width=round(width, 3),
    )
    return chart, y_of

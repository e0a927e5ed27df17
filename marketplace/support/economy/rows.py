"""The lines of the economy's tables."""

from collections.abc import Iterable
from typing import NamedTuple

from marketplace.support.economy import charts
from offers.statistics import flows
from offers.statistics.flows import CREDIT, Stock, Subject
from offers.statistics.models import Sort
from offers.statistics.spans import Span
from offers.statistics.trading import Turnover


class Line(NamedTuple):
    subject: Subject
    name: str
    stock: Stock
    turnover: Turnover | None


class Tables(NamedTuple):
    """A span's figures for every subject."""

    stocks: dict[Subject, Stock]
    sold: dict[int, Turnover]

    def items(self) -> list[Subject]:
        """By volume, and then by supply."""
        unsold = [each for each in self.stocks if each.sort == Sort.ITEM]
        unsold = [each for each in unsold if each.id not in self.sold]
        unsold.sort(key=lambda each: (-self.stocks[each].supply, each.id))
        return [Subject(Sort.ITEM, pk) for pk in self.sold] + unsold

    def lines(self, subjects: Iterable[Subject], names: dict[Subject, str]) -> list[Line]:
        return [
            Line(
                each,
                names[each],
                self.stocks.get(each, Stock()),
                self.sold.get(each.id) if each.sort == Sort.ITEM else None,
            )
            for each in subjects
        ]


def unit_of(subject: Subject) -> charts.Unit:
    return charts.DOLLARS if subject == CREDIT else charts.COUNT


def causes_of(subject: Subject, span: Span) -> list[tuple[str, str, str, str]]:
    """Each cause with what it added, what it removed and the difference."""
    write = unit_of(subject).exact
    return [
        (flows.CAUSES[cause], write(added), write(removed), write(added - removed))
        for _, _, cause, added, removed in flows.by_cause(span, [subject])
    ]

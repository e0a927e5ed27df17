from datetime import date, timedelta
from typing import NamedTuple

from economy.base import clock


class Span(NamedTuple):
    """A range of UTC days, with both of its ends."""

    first: date
    last: date

    @property
    def length(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def days(self) -> list[date]:
        return [self.first + timedelta(offset) for offset in range(self.length)]


def last_days(count: int) -> Span:
    """Today is one of them."""
    today = clock.now().date()
    return Span(today - timedelta(count - 1), today)

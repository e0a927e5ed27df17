"""What is being minted far faster than usual: the first sign of a duplication bug."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from economy.ledger.models import Kind
from offers.statistics import flows, spans, trading
from offers.statistics.flows import CREDIT, Minting, Subject
from offers.statistics.models import Sort
from offers.statistics.spans import Span

FACTOR = 5
RECENT_DAYS = 2  # so that a surge does not vanish at midnight
USUAL_DAYS = 28
# The third busiest of those days is usual: a weekly event sets it, and two days of a bug do not.
USUAL_RANK = 3
# Below these, a surge is too small to tell from chance, or to matter.
FEWEST_UNITS, FEWEST_PRECIOUS_UNITS, LEAST_WORTH_CENTS = 100, 10, 50_000


class Surge(NamedTuple):
    subject: Subject
    day: date
    units: int
    usual_units: int
    cause: str  # the one that minted most
    worth: int  # in cents, at the price before the surge; 0 where there is none


def find() -> list[Surge]:
    """Each subject's larger surge of today and yesterday. The most valuable comes first."""
    recent = spans.last_days(RECENT_DAYS)
    before = Span(recent.first - timedelta(USUAL_DAYS), recent.first - timedelta(1))
    lately = _by_subject_and_day(flows.minted_by_day(recent))
    busy = [
        subject
        for subject, days in lately.items()
        if any(causes.total() >= FEWEST_PRECIOUS_UNITS for causes in days.values())
    ]
    earlier = _by_subject_and_day(flows.minted_by_day(before, busy))
    sold = trading.turnovers(before, [each.id for each in busy if each.sort == Sort.ITEM])
    prices = {Subject(Sort.ITEM, pk): each.average_price for pk, each in sold.items()} | {CREDIT: 1}
    found = []
    for subject in busy:
        day, causes = max(lately[subject].items(), key=lambda each: (each[1].total(), each[0]))
        totals = [each.total() for each in earlier[subject].values()] + [0] * USUAL_RANK
        usual, units = sorted(totals)[-USUAL_RANK], causes.total()
        worth = units * prices.get(subject, 0)
        matters = worth >= LEAST_WORTH_CENTS or (subject != CREDIT and units >= FEWEST_UNITS)
        if matters and units >= FACTOR * usual:
            found.append(Surge(subject, day, units, usual, causes.most_common(1)[0][0], worth))
    return sorted(found, key=lambda surge: (-surge.worth, -surge.units, surge.subject))


def _by_subject_and_day(minted: Iterable[Minting]) -> dict[Subject, dict[date, Counter[str]]]:
    """What moves in from Steam's inventories is not new."""
    found = defaultdict[Subject, dict[date, Counter[str]]](lambda: defaultdict(Counter))
    for each in minted:
        if each.cause != Kind.IMPORT:
            found[each.subject][each.day][each.cause] += each.units
    return found

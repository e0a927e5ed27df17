"""Faucets add units to circulation and sinks remove them. A supply is what they leave."""

from collections import Counter, defaultdict
from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from django.db.models import F, Q, Sum

from economy.catalog.models import WALLET
from economy.ledger.holders import Account
from economy.ledger.models import Kind
from offers.statistics.models import DailyFlow, Sort, Supply
from offers.statistics.spans import Span

# A cause is a kind of posting, unless the units came from or went to one of these accounts.
_NOT_THE_MINT = {Account.FEES.value: "Market fees", Account.DEBT.value: "Debt"}
CAUSES: dict[str, str] = dict(Kind.choices) | _NOT_THE_MINT


class Subject(NamedTuple):
    """A currency or an item."""

    sort: str
    id: int


CREDIT = Subject(Sort.CURRENCY, WALLET)


class Flow(NamedTuple):
    day: date | None  # None for a whole span
    subject: Subject
    cause: str
    added: int
    removed: int


class Minting(NamedTuple):
    day: date
    subject: Subject
    cause: str
    units: int


class Stock(NamedTuple):
    """A day or a span: what came, what went, and the supply at its end."""

    added: int = 0
    removed: int = 0
    supply: int = 0


def minted_by_day(span: Span, subjects: Collection[Subject] | None = None) -> list[Minting]:
    """The units of each item and currency that were minted on each day, by cause."""
    return [
        Minting(flow.day, flow.subject, flow.cause, flow.added)
        for flow in by_day(span, subjects)
        if flow.day and flow.added and flow.cause not in _NOT_THE_MINT
    ]


def by_day(span: Span, subjects: Collection[Subject] | None = None) -> list[Flow]:
    rows = DailyFlow.objects.filter(_about(subjects), day__range=span)
    columns = "day", "sort", "subject_id", "cause"
    found = rows.order_by(*columns).values_list(*columns, "added", "removed")
    return [
        Flow(day, Subject(sort, pk), cause, int(added), int(removed))
        for day, sort, pk, cause, added, removed in found
    ]


def by_cause(span: Span, subjects: Collection[Subject] | None = None) -> list[Flow]:
    """Each subject's largest first."""
    rows = DailyFlow.objects.filter(_about(subjects), day__range=span)
    totals = rows.values_list("sort", "subject_id", "cause").annotate(Sum("added"), Sum("removed"))
    found = [
        Flow(None, Subject(sort, pk), cause, int(added), int(removed))
        for sort, pk, cause, added, removed in totals
    ]
    return sorted(found, key=lambda flow: (flow.subject, -flow.added - flow.removed, flow.cause))


def stocks(span: Span, subjects: Collection[Subject] | None = None) -> dict[Subject, Stock]:
    """Of all that ever circulated. A supply is worked back from today's, past the later days."""
    within = Q(day__lte=span.last)
    moved = (
        DailyFlow.objects.filter(_about(subjects), day__gte=span.first)
        .values_list("sort", "subject_id")
        .annotate(
            came=Sum("added", filter=within, default=0),
            went=Sum("removed", filter=within, default=0),
            since=Sum(F("added") - F("removed"), filter=~within, default=0),
        )
    )
    changes = {Subject(sort, pk): tuple(map(int, figures)) for sort, pk, *figures in moved}
    found = {}
    supplies = Supply.objects.filter(_about(subjects)).values_list("sort", "subject_id", "units")
    for sort, pk, units in supplies:
        added, removed, since = changes.get(Subject(sort, pk), (0, 0, 0))
        found[Subject(sort, pk)] = Stock(added, removed, int(units) - since)
    return found


def stocks_by_day(span: Span, subjects: Collection[Subject]) -> dict[Subject, list[Stock]]:
    """A stock for each subject and each day of the span."""
    added = defaultdict[Subject, Counter[date | None]](Counter)
    removed = defaultdict[Subject, Counter[date | None]](Counter)
    for flow in by_day(span, subjects):
        added[flow.subject][flow.day] += flow.added
        removed[flow.subject][flow.day] += flow.removed
    totals = stocks(span, subjects)
    found: dict[Subject, list[Stock]] = {subject: [] for subject in subjects}
    for subject, history in found.items():
        total = totals.get(subject, Stock())
        supply = total.supply - total.added + total.removed
        for day in span.days:
            supply += added[subject][day] - removed[subject][day]
            history.append(Stock(added[subject][day], removed[subject][day], supply))
    return found


def _about(subjects: Collection[Subject] | None) -> Q:
    if subjects is None:
        return Q()
    ids = {sort: [each.id for each in subjects if each.sort == sort] for sort in Sort}
    return Q(*(Q(sort=sort, subject_id__in=ids[sort]) for sort in Sort), _connector=Q.OR)

"""What the pages and their CSV files share: the range, and names."""

from collections.abc import Collection
from datetime import date, timedelta

from django.http import HttpRequest

from economy.base import clock
from economy.base.errors import InvalidInput, NotFound
from economy.catalog.models import Currency, ItemDef
from offers.statistics import spans
from offers.statistics.flows import Subject
from offers.statistics.models import Sort
from offers.statistics.spans import Span

RANGES = (7, 30, 90, 365)
DEFAULT_DAYS, MOST_DAYS = 30, 366
EARLIEST = date(2000, 1, 1)


def read_span(request: HttpRequest) -> Span:
    last = min(_read_day(request, "to") or date.max, clock.now().date())
    span = Span(_read_day(request, "from") or last - timedelta(DEFAULT_DAYS - 1), last)
    if not 1 <= span.length <= MOST_DAYS:
        raise InvalidInput(f"A range has from 1 to {MOST_DAYS} days, and starts by today")
    return span


def usual_spans() -> list[Span]:
    return [spans.last_days(count) for count in RANGES]


def currencies() -> dict[Subject, str]:
    named = Currency.objects.order_by("pk").values_list("pk", "name")
    return {Subject(Sort.CURRENCY, pk): name for pk, name in named}


def names_of(subjects: Collection[Subject]) -> dict[Subject, str]:
    """With every currency's, since there are few."""
    items = ItemDef.objects.filter(pk__in=[each.id for each in subjects if each.sort == Sort.ITEM])
    named = {Subject(Sort.ITEM, pk): name for pk, name in items.values_list("pk", "name")}
    return currencies() | named


def name_of(subject: Subject) -> str:
    name = names_of([subject]).get(subject)
    if name is None:
        raise NotFound(f"There is no {subject.sort} {subject.id}")
    return name


def _read_day(request: HttpRequest, name: str) -> date | None:
    if not request.GET.get(name):
        return None
    try:
        day = date.fromisoformat(request.GET[name])
    except ValueError:
        day = date.min
    if day < EARLIEST:
        raise InvalidInput(f"“{name}” must be a date such as {clock.now():%Y-%m-%d}")
    return day

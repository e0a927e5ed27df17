"""Which items a search of the market finds, and in what order."""

from typing import Any

from django.db.models import Q, QuerySet

from economy.base import searching
from economy.catalog import names
from offers import paging
from offers.paging import Page
from offers.search import upkeep
from offers.search.filters import Filters, by_category
from offers.search.models import ORDERINGS, TERMS, Entry, TagUse

# A common word fills a page from the front of the order, which spares sorting all that it finds.
FRONT_PER_ROW = 12


def find(filters: Filters, *, sort: str, page: int, count: int) -> Page[int]:
    """Itemdefids."""
    upkeep.catch_up()

    def page_of(entries: QuerySet[Any]) -> Page[int]:
        ids = entries.order_by(*ORDERINGS[sort]).values_list("itemdefid", flat=True)
        return paging.page_of(ids, page=page, count=count)

    if _has_terms(filters):
        in_order = _in_language().order_by(*ORDERINGS[sort])
        front = in_order.values("pk")[: (page + 1) * count * FRONT_PER_ROW]
        found = page_of(Entry.objects.filter(_exactly(filters), pk__in=front))
        if found.has_next:
            return found
    return page_of(_matching(filters))


def count(filters: Filters, *, most: int | None = None) -> int:
    upkeep.catch_up()
    return _matching(filters)[:most].count()


def tag_counts() -> dict[str, int]:
    upkeep.catch_up()
    return dict(TagUse.objects.values_list("tag", "items"))


def _matching(filters: Filters) -> QuerySet[Any]:
    if not _has_terms(filters):
        return _in_language().filter(_exactly(filters))
    # With the language as a term, the planner cannot walk a whole order in hope of early matches.
    terms = [_language(), *searching.pieces_of(filters.search)]
    overlaps = (Q(terms__overlap=tags) for tags in by_category(filters.tags).values())
    has_all = Q(_exactly(filters), *overlaps, terms__contains=terms)
    return Entry.objects.alias(terms=TERMS).filter(has_all)


def _has_terms(filters: Filters) -> bool:
    return bool(filters.search.strip() or filters.tags)


def _exactly(filters: Filters) -> Q:
    condition = names.matching(filters.search)
    for tags in by_category(filters.tags).values():
        condition &= Q(tags__overlap=tags)
    if filters.only_for_sale:
        condition &= Q(lowest_price__isnull=False)
    if filters.least_price is not None:
        condition &= Q(lowest_price__gte=filters.least_price)
    if filters.most_price is not None:
        condition &= Q(lowest_price__lte=filters.most_price)
    return condition


def _in_language() -> QuerySet[Entry]:
    return Entry.objects.filter(language=_language())


def _language() -> str:
    language = names.reader_language()
    return language if language in upkeep.site_languages() else "english"

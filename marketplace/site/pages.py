"""Long lists, a page at a time. Addresses count pages from 1, and the services from 0."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest

from economy.base.errors import InvalidInput
from economy.base.parsing import parse_int
from offers import paging
from offers.paging import Page, Row

LAST_PAGE = 1000


def page_index(request: HttpRequest) -> int:
    """An address with no such page gives the first."""
    try:
        return parse_int(request.GET.get("page", 1), "page", least=1, most=LAST_PAGE) - 1
    except InvalidInput:
        return 0


def read(
    request: HttpRequest,
    read_page: Callable[..., Page[Row]],
    *,
    size: int,
    total: Callable[[], int],
) -> Page[Row]:
    """The page asked for or, if the list does not reach that far, its last.

    `read_page` takes `page` and `count`. The rows are counted only when a page is empty.
    """
    index = page_index(request)
    found = read_page(page=index, count=size)
    if found.rows or index == 0:
        return found
    last = min(max(total() - 1, 0) // size, index)
    # The pager and the page's other links are drawn from the request.
    request.GET = request.GET.copy()  # type: ignore[assignment]
    request.GET["page"] = str(last + 1)  # type: ignore[misc]
    return read_page(page=last, count=size)


def of_rows(request: HttpRequest, rows: "QuerySet[Any, Row]", *, size: int) -> Page[Row]:
    return read(request, partial(paging.page_of, rows), size=size, total=rows.count)

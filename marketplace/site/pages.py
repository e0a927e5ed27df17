"""Long lists, a page at a time. Addresses count pages from 1, and the services from 0."""

from django.http import HttpRequest

from economy.base.errors import InvalidInput
from economy.base.parsing import parse_int

LAST_PAGE = 1000


def page_index(request: HttpRequest) -> int:
    """An address with no such page gives the first."""
    try:
        return parse_int(request.GET.get("page", 1), "page", least=1, most=LAST_PAGE) - 1
    except InvalidInput:
        return 0

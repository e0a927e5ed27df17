from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar, cast

from django.contrib.auth.models import User
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.template.response import TemplateResponse
from django.utils.http import url_has_allowed_host_and_scheme

from economy.base.errors import NotFound
from economy.base.parsing import parse_int
from marketplace.support.player_lists import PlayerList

Row = TypeVar("Row", bound=Model)
PAGE_SIZE = 50


class Listed(NamedTuple):
    rows: Sequence[Any]
    older: int | None  # the `before` of the next page


def render(request: HttpRequest, template: str, title: str, **context: Any) -> TemplateResponse:
    return TemplateResponse(request, f"support/{template}.html", {"title": title, **context})


def staff_of(request: HttpRequest) -> User:
    return cast(User, request.user)


def next_page(request: HttpRequest) -> str | None:
    """The page that sent the visitor here, if it is one of ours."""
    wanted = request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
    return wanted if is_ours and wanted.isprintable() else None


def get_row(rows: QuerySet[Row], pk: int) -> Row:
    row = rows.filter(pk=pk).first()
    if row is None:
        raise NotFound(f"There is no {rows.model._meta.verbose_name} {pk}")
    return row


def newest_first(request: HttpRequest, rows: QuerySet[Any]) -> Listed:
    """A page by key, not by number, so that nothing is counted or skipped over.

    If the list has shrunk and holds nothing that old, this is its last page: its oldest rows.
    """
    if "before" not in request.GET:
        return first_rows(rows, PAGE_SIZE)
    page = first_rows(rows.filter(pk__lt=parse_int(request.GET["before"], "before")), PAGE_SIZE)
    if page.rows:
        return page
    return Listed(list(_in_order(rows).reverse()[:PAGE_SIZE])[::-1], None)


def newest_of_player(request: HttpRequest, rows: PlayerList, steamid: int) -> Listed:
    """As `newest_first`."""
    if "before" not in request.GET:
        return listed(rows.newest(steamid, PAGE_SIZE + 1), PAGE_SIZE)
    older = rows.newest(steamid, PAGE_SIZE + 1, before=parse_int(request.GET["before"], "before"))
    return listed(older or rows.oldest(steamid, PAGE_SIZE), PAGE_SIZE)


def first_rows(rows: QuerySet[Any], size: int) -> Listed:
    return listed(list(_in_order(rows)[: size + 1]), size)


def listed(found: list[Any], size: int) -> Listed:
    """A row beyond `size` shows that there is a next page."""
    return Listed(found[:size], found[size - 1].pk if found[size:] else None)


def _in_order(rows: QuerySet[Any]) -> QuerySet[Any]:
    return rows if rows.ordered else rows.order_by("-pk")

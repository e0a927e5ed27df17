"""The wallet, and its statement as a page and as CSV."""

import csv
import io
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from economy.base.errors import InvalidInput
from economy.players.models import Player
from marketplace import spreadsheets
from marketplace.site import pages, typed, wording
from marketplace.site.access import signed_in
from marketplace.site.store import currency
from offers import statements
from offers.statements import Line

COLUMNS = (
    *("Time (UTC)", "Posting", "What", "Item", "Quantity"),
    *("Change", "Fee", "Change in held funds", "Change in debt", "Balance"),
)


@require_safe
@signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    currency.learn(request)
    context: dict[str, Any] = {}
    try:
        first_day, last_day = _days(request)
    except InvalidInput as refusal:
        context["problem"] = wording.refusal_sentence(refusal)
    else:
        days: dict[str, Any] = {"first_day": first_day, "last_day": last_day}
        size = statements.LINES_PER_PAGE
        most = pages.LAST_PAGE * size
        context["lines"] = pages.read(
            request,
            partial(statements.wallet_page, player.steamid, **days),
            size=size,
            total=partial(statements.count_wallet_lines, player.steamid, most=most, **days),
        )
    return render(request, "site/account/wallet.html", context)


@require_safe
@signed_in
def export(request: HttpRequest, player: Player) -> HttpResponseBase:
    try:
        first_day, last_day = _days(request)
    except InvalidInput:
        return show(request)
    lines = statements.wallet_lines(player.steamid, first_day=first_day, last_day=last_day)
    return StreamingHttpResponse(
        _csv(lines),
        content_type=spreadsheets.CONTENT_TYPE,
        headers={"Content-Disposition": 'attachment; filename="statement.csv"'},
    )


def _days(request: HttpRequest) -> tuple[date | None, date | None]:
    first_day, last_day = (typed.parse_day(request.GET.get(name, "")) for name in ("from", "to"))
    if first_day and last_day and last_day < first_day:
        raise InvalidInput(_("The first day comes after the last"))
    return first_day, last_day


def _csv(lines: Iterable[Line]) -> Iterator[str]:
    yield spreadsheets.BYTE_ORDER_MARK + _record(COLUMNS)
    for line in lines:
        amounts = (line.change, line.fee, line.held_change, line.debt_change, line.balance)
        yield _record(
            (
                f"{line.created_at:%Y-%m-%d %H:%M:%S}",
                line.posting_id,
                line.label,
                spreadsheets.as_text(line.item.name if line.item else ""),
                line.quantity or "",
                *(Decimal(cents).scaleb(-2) for cents in amounts),
            )
        )


def _record(cells: Iterable[object]) -> str:
    text = io.StringIO()
    csv.writer(text).writerow(cells)
    return text.getvalue()

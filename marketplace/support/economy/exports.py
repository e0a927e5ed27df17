"""The economy's figures as CSV. Credit is in cents, so that every amount is a whole number."""

import csv
from collections.abc import Iterable, Sequence

from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

from economy.base import transactions
from marketplace import spreadsheets
from marketplace.support.economy import reading, rows
from offers.statistics import flows, trading
from offers.statistics.flows import Flow, Subject
from offers.statistics.spans import Span

_FLOW_HEADINGS = ("sort", "id", "name", "cause", "added", "removed")


@transactions.one_snapshot()
def days(request: HttpRequest) -> HttpResponse:
    span, currencies = reading.read_span(request), reading.currencies()
    market, stocks = trading.market_by_day(span), flows.stocks_by_day(span, currencies)
    index = trading.price_index(span, trading.turnovers(span))
    headings = ["day", "sales", "volume_cents", "fees_cents", "traders", "price_index"]
    headings += [f"currency_{each.id}_{name}" for each in stocks for name in flows.Stock._fields]
    lines = (
        [day, *market[at], index[at] if index else None]
        + [figure for history in stocks.values() for figure in history[at]]
        for at, day in enumerate(span.days)
    )
    return _file("days", span, headings, lines)


@transactions.one_snapshot()
def causes(request: HttpRequest) -> HttpResponse:
    span = reading.read_span(request)
    found = flows.by_cause(span)
    names = reading.names_of({each.subject for each in found})
    lines = (_flow_cells(each, names[each.subject]) for each in found)
    return _file("causes", span, _FLOW_HEADINGS, lines)


@transactions.one_snapshot()
def items(request: HttpRequest) -> HttpResponse:
    span = reading.read_span(request)
    tables = rows.Tables(flows.stocks(span), trading.turnovers(span))
    subjects = tables.items()
    headings = ("itemdefid", "name", *flows.Stock._fields, "units_sold", "volume_cents")
    lines = map(_item_cells, tables.lines(subjects, reading.names_of(subjects)))
    return _file("items", span, (*headings, "average_price_cents", "change_percent"), lines)


@transactions.one_snapshot()
def one_subject(request: HttpRequest, sort: str, pk: int) -> HttpResponse:
    span, subject = reading.read_span(request), Subject(sort, pk)
    name = reading.name_of(subject)
    lines = ([each.day, *_flow_cells(each, name)] for each in flows.by_day(span, [subject]))
    return _file(f"{sort}-{pk}", span, ("day", *_FLOW_HEADINGS), lines)


def _flow_cells(flow: Flow, name: str) -> list[object]:
    return [*flow.subject, name, flow.cause, flow.added, flow.removed]


def _item_cells(line: rows.Line) -> list[object]:
    cells = [line.subject.id, line.name, *line.stock]
    if (sold := line.turnover) is None:
        return [*cells, 0, 0, None, None]
    change = sold.change and round(sold.change, 1)
    return [*cells, sold.units, sold.volume, sold.average_price, change]


def _file(
    name: str, span: Span, headings: Sequence[str], lines: Iterable[Sequence[object]]
) -> HttpResponse:
    disposition = content_disposition_header(True, f"economy-{name}-{span.first}-{span.last}.csv")
    response = HttpResponse(
        spreadsheets.BYTE_ORDER_MARK,
        content_type=spreadsheets.CONTENT_TYPE,
        headers={"Content-Disposition": disposition},
    )
    writer = csv.writer(response, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(headings)
    writer.writerows(map(_defused, line) for line in lines)
    return response


def _defused(cell: object) -> object:
    return spreadsheets.as_text(cell) if isinstance(cell, str) else cell

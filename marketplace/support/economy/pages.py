"""The whole economy over a range of days, and one item or currency."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from economy.base import clock, transactions
from marketplace.support.economy import charts, reading, rows
from marketplace.support.economy.charts import COUNT, DOLLARS, TENTHS, Chart
from marketplace.support.pages.common import PAGE_SIZE, render
from offers.statistics import flows, roll_ups, surges, trading
from offers.statistics.flows import CREDIT, Subject
from offers.statistics.models import Sort
from offers.statistics.spans import Span

MOVERS, MOST_SURGES = 8, 8
_MISSED_SWEEPS = 3  # before the figures count as stale


@transactions.one_snapshot()
def show(request: HttpRequest) -> HttpResponse:
    span = reading.read_span(request)
    tables = rows.Tables(flows.stocks(span), trading.turnovers(span))
    page = Paginator(tables.items(), PAGE_SIZE).get_page(request.GET.get("page"))
    movers = [Subject(Sort.ITEM, pk) for pk in trading.largest_movers(tables.sold, MOVERS)]
    found = surges.find()
    names = reading.names_of([*page, *movers, *(each.subject for each in found[:MOST_SURGES])])
    market, index = trading.market_by_day(span), trading.price_index(span, tables.sold)
    sales, volumes, fees, traders = zip(*market, strict=True)
    drawn = [
        *_supply_charts(CREDIT, span, "Credit in circulation", "Faucets and sinks of credit"),
        charts.bars("Volume", span, volumes, DOLLARS),
        charts.bars("Fees", span, fees, DOLLARS),
        charts.bars("Active traders", span, traders, COUNT),
    ]
    if index:
        drawn.append(charts.line("Price index", span, [round(10 * each) for each in index], TENTHS))
    return render(
        request,
        "economy/overview",
        "The economy",
        **_frame(span, found[:MOST_SURGES], names),
        more_surges=len(found[MOST_SURGES:]),
        credit=tables.stocks.get(CREDIT, flows.Stock()),
        market=trading.MarketDay(sum(sales), sum(volumes), sum(fees), max(traders)),
        index=index[-1] if index else None,
        charts=drawn,
        causes=rows.causes_of(CREDIT, span),
        currencies=tables.lines((each for each in names if each.sort == Sort.CURRENCY), names),
        movers=tables.lines(movers, names),
        items=tables.lines(page, names),
        page=page,
    )


@transactions.one_snapshot()
def show_subject(request: HttpRequest, sort: str, pk: int) -> HttpResponse:
    span, subject = reading.read_span(request), Subject(sort, pk)
    name = reading.name_of(subject)
    drawn = _supply_charts(subject, span, "Supply", "Faucets and sinks")
    if sort == Sort.ITEM and (prices := trading.prices_by_day(span, [pk])):
        drawn.append(charts.line("Average price", span, prices[pk], DOLLARS))
    found = [each for each in surges.find() if each.subject == subject]
    return render(
        request,
        "economy/subject",
        name,
        **_frame(span, found, {subject: name}),
        subject=subject,
        charts=drawn,
        causes=rows.causes_of(subject, span),
    )


def _supply_charts(subject: Subject, span: Span, level: str, movement: str) -> list[Chart]:
    added, removed, supply = zip(*flows.stocks_by_day(span, [subject])[subject], strict=True)
    unit = rows.unit_of(subject)
    return [
        charts.line(level, span, supply, unit),
        charts.faucets_and_sinks(movement, span, added, removed, unit),
    ]


def _frame(span: Span, found: list[surges.Surge], names: dict[Subject, str]) -> dict[str, Any]:
    """For `support/economy/base.html`."""
    progress = roll_ups.progress()
    patience = timedelta(seconds=_MISSED_SWEEPS * settings.SWEEP_SECONDS)
    return {
        "span": span,
        "range": f"from={span.first}&to={span.last}",
        "usual_spans": reading.usual_spans(),
        "today": clock.now().date(),
        "progress": progress,
        "is_stale": progress.counted_at and clock.now() - progress.counted_at > patience,
        "surges": [(each, names[each.subject], flows.CAUSES[each.cause]) for each in found],
    }

"""A slow drain: one account keeps making bad trades, each too mild for the guard to hold."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Q

from economy.base.money import format_cents
from marketplace.support.alerts import findings, worth
from marketplace.support.alerts.findings import Finding, Rule
from marketplace.support.alerts.news import News
from offers.models import Sale

WINDOW = timedelta(days=3)
FEWEST_ITEMS = 2  # one alone may be an item whose price is moving
LEAST_CENTS_LOST = 2500


def find(news: News) -> Iterator[Finding]:
    losers = {worth.loser_of(sale) for sale in news.sales if _is_bad(sale)}
    recent = Sale.objects.filter(
        Q(seller__in=losers) | Q(buyer__in=losers),
        reversal=None,
        created_at__range=(news.start - WINDOW, news.end),
    )
    by_loser = defaultdict(list)
    for sale in filter(_is_bad, recent):
        by_loser[worth.loser_of(sale)].append(sale)
    for steamid in losers:
        sales = sorted(by_loser[steamid], key=worth.cents_lost, reverse=True)
        lost = sum(map(worth.cents_lost, sales))
        if lost < LEAST_CENTS_LOST or len({sale.itemdef_id for sale in sales}) < FEWEST_ITEMS:
            continue
        yield findings.of_trades(
            Rule.DRAIN,
            sales,
            summary=f"{len(sales):,} bad trades that were not held cost this account "
            f"{format_cents(lost)} at usual prices.",
            cents=lost,
            steamid=steamid,
        )


def _is_bad(sale: Sale) -> bool:
    if sale.usual_price is None or sale.is_unusual:
        return False
    got, gave = sorted((sale.price, sale.usual_price))
    return worth.is_bad_trade(got=got, gave=gave)

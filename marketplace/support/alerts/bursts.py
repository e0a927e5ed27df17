"""A burst of unusual sales, all at one account's cost."""

from collections.abc import Iterator

from django.db.models import F, Q

from economy.base.money import format_cents
from marketplace.support.alerts import findings, worth
from marketplace.support.alerts.findings import Finding, Rule
from marketplace.support.alerts.news import HOUR, News
from offers.models import Sale

FEWEST_SALES = 3


def find(news: News) -> Iterator[Finding]:
    recent = Sale.objects.filter(
        is_unusual=True, reversal=None, created_at__range=(news.start - HOUR, news.end)
    )
    for steamid in {worth.loser_of(sale) for sale in news.sales if sale.is_unusual}:
        undersold = Q(seller=steamid, price__lt=F("usual_price"))
        overpaid = Q(buyer=steamid, price__gt=F("usual_price"))
        sales = sorted(recent.filter(undersold | overpaid), key=worth.cents_lost, reverse=True)
        if len(sales) < FEWEST_SALES:
            continue
        lost = sum(map(worth.cents_lost, sales))
        yield findings.of_trades(
            Rule.BURST,
            sales,
            summary=f"{len(sales):,} unusual sales in an hour cost this account "
            f"{format_cents(lost)} at usual prices.",
            cents=lost,
            steamid=steamid,
        )

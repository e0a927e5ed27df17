"""Marked credit gathering in one account, as when stolen cards are cashed through a seller."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

from django.conf import settings

from economy.base.money import format_cents
from economy.base.sql import Statement
from marketplace.support.alerts import findings
from marketplace.support.alerts.findings import Finding, Rule
from marketplace.support.alerts.news import News

LEAST_CENTS = 10_000
# Regular players top up all the time, so it takes this much unless the buyers are new.
LEAST_CENTS_FROM_REGULARS = 100_000
FEWEST_SALES = 3
# Any busy seller takes some marked credit. Few take little else.
LEAST_SHARE = Fraction(9, 10)


class _Holder(NamedTuple):
    player_id: int
    marked: int


class _Taking(NamedTuple):
    posting_id: int
    created_at: datetime
    proceeds: int
    marked: int
    is_from_newcomer: bool


# What a player topped up themselves is marked too, and is left out.
_HOLDERS = Statement(
    "holders_of_marked_credit",
    """SELECT player_id, sum(amount) AS marked FROM ledger_mark AS mark
       WHERE player_id = ANY (%(steamids)s::numeric[]) AND ends_at > %(end)s AND NOT EXISTS (
           SELECT FROM ledger_move WHERE posting_id = mark.origin_id AND source_account = 'mint'
               AND target_player_id + 0 = mark.player_id)
       GROUP BY 1 HAVING sum(amount) >= %(least)s""",
    row=_Holder,
)
_TAKINGS = Statement(
    "marked_takings",
    """SELECT posting_id, created_at, (price - fee) * quantity AS proceeds, (
           SELECT coalesce(sum(change), 0) FROM ledger_markentry AS entry
           WHERE entry.posting_id = sale.posting_id AND player_id = seller_id AND change > 0
       ) AS marked, NOT EXISTS (
           SELECT FROM ledger_move WHERE target_player_id = sale.buyer_id AND created_at < %(start)s
       ) AS is_from_newcomer
       FROM offers_sale AS sale WHERE seller_id = %(steamid)s AND reversal_id IS NULL
           AND created_at BETWEEN %(start)s AND %(end)s ORDER BY marked DESC""",
    row=_Taking,
)


def find(news: News) -> Iterator[Finding]:
    sellers = list({sale.seller_id for sale in news.sales})
    start = news.end - timedelta(hours=settings.PURCHASE_TRADE_LOCK_HOURS)
    for steamid, marked in _HOLDERS.run(steamids=sellers, end=news.end, least=LEAST_CENTS):
        takings = _TAKINGS.run(steamid=steamid, start=start, end=news.end)
        is_large = marked >= LEAST_CENTS_FROM_REGULARS
        sales = [sale for sale in takings if sale.marked and (is_large or sale.is_from_newcomer)]
        least_marked = LEAST_SHARE * sum(sale.proceeds for sale in takings)
        if len(sales) < FEWEST_SALES or sum(sale.marked for sale in sales) < least_marked:
            continue
        yield findings.of_trades(
            Rule.GATHERING,
            sales,
            summary=f"{format_cents(marked)} of marked credit has gathered in this account from "
            f"{len(sales):,} sales, and it has earned little else.",
            cents=marked,
            steamid=steamid,
        )

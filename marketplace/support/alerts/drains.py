"""An account that parts with most of its worth within an hour, at any prices."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple

from economy.base.money import format_cents
from economy.base.sql import Statement
from economy.catalog.models import WALLET
from marketplace.support.alerts import findings, worth
from marketplace.support.alerts.findings import Finding, Rule
from marketplace.support.alerts.news import HOUR, News

LEAST_CENTS = 5000
LEAST_SHARE = Fraction(1, 2)
EMPTIED_SHARE = Fraction(9, 10)  # of its items or of its credit, however much it has of the other
# One or two trades are how anyone sells their best item, unless they lose this share by them.
FEWEST_TRADES = 3
LEAST_SHARE_LOST = Fraction(1, 4)


class _Trade(NamedTuple):
    steamid: int
    posting_id: int
    created_at: datetime
    itemdef_id: int
    units: int
    cents: int
    is_sale: bool


class _Holding(NamedTuple):
    itemdef_id: int | None  # None for the wallet
    amount: int


_SENDERS = Statement(
    "senders_to_steam",
    """SELECT DISTINCT source_player_id FROM ledger_move
       WHERE posting_id BETWEEN %(first)s AND %(last)s
           AND target_account = 'escrow' AND source_player_id IS NOT NULL""",
    row=int,
)
_IN_WINDOW = "created_at BETWEEN %(start)s AND %(end)s"


# `units` and `cents` are what the player gained. Through Steam, we cannot see what was paid.
_TRADES = Statement(
    "trades_of_players",
    f"""SELECT steamid, trade.* FROM unnest(%(steamids)s::numeric[]) AS steamid, LATERAL (
            SELECT posting_id, created_at, itemdef_id, -quantity AS units,
                (price - fee) * quantity AS cents, true AS is_sale
            FROM offers_sale WHERE seller_id = steamid AND reversal_id IS NULL AND {_IN_WINDOW}
            UNION ALL SELECT posting_id, created_at, itemdef_id, quantity, -price * quantity, true
            FROM offers_sale WHERE buyer_id = steamid AND reversal_id IS NULL AND {_IN_WINDOW}
            UNION ALL SELECT posting_id, created_at, itemdef_id, -amount, 0, false FROM ledger_move
            WHERE source_player_id = steamid AND target_account = 'escrow' AND {_IN_WINDOW}
            UNION ALL SELECT posting_id, created_at, itemdef_id, amount, 0, false FROM ledger_move
            WHERE target_player_id = steamid AND source_account = 'escrow' AND {_IN_WINDOW}
        ) AS trade WHERE itemdef_id IS NOT NULL""",
    row=_Trade,
)
_HOLDINGS = Statement(
    "holdings_of_player",
    f"""SELECT itemdef_id, sum(quantity) AS amount FROM ledger_asset
        WHERE owner_id = %(steamid)s AND quantity > 0 GROUP BY 1
        UNION ALL SELECT NULL, available::numeric + held FROM ledger_balance
        WHERE player_id = %(steamid)s AND currency_id = {WALLET}""",
    row=_Holding,
)


def find(news: News) -> Iterator[Finding]:
    steamids = {steamid for sale in news.sales for steamid in (sale.seller_id, sale.buyer_id)}
    steamids.update(_SENDERS.run(first=news.first_id, last=news.last_id))
    if not steamids:
        return
    start = news.start - HOUR
    rows = _TRADES.run(steamids=list(steamids), start=start, end=news.end)
    prices = worth.of_items({row.itemdef_id for row in rows}, before=start)
    by_player = defaultdict(list)
    for row in rows:
        by_player[row.steamid].append(row)
    for steamid, trades in by_player.items():
        if finding := _judge(steamid, trades, prices):
            yield finding


def _judge(steamid: int, trades: list[_Trade], prices: Counter[int]) -> Finding | None:
    def gain(trade: _Trade) -> int:
        return trade.units * prices[trade.itemdef_id] + trade.cents

    items_gone, overpaid = _parted_with(trades, prices)
    parted = items_gone + overpaid
    if parted < LEAST_CENTS:
        return None
    start = min(trade.created_at for trade in trades)
    held = _HOLDINGS.run(steamid=steamid)
    holdings = {item: amount for item, amount in held if item is not None}
    funds = sum(amount for item, amount in held if item is None)
    held_prices = worth.of_items(holdings, before=start)
    items_left = sum(held_prices[item] * units for item, units in holdings.items())
    before = max(funds + items_left - sum(map(gain, trades)), parted)
    lost = -sum(gain(trade) for trade in trades if trade.is_sale)
    is_many = sum(trade.units < 0 for trade in trades) >= FEWEST_TRADES
    is_most = parted > before * LEAST_SHARE and (is_many or lost >= before * LEAST_SHARE_LOST)
    if not (is_most or (is_many and _empties(items_gone, items_left)) or _empties(overpaid, funds)):
        return None
    return findings.of_trades(
        Rule.DRAIN,
        sorted(trades, key=gain),
        summary=f"In an hour this account parted with {format_cents(parted)} of the "
        f"{format_cents(before)} that it was worth at usual prices.",
        cents=parted,
        steamid=steamid,
    )


def _empties(gone: int, left: int) -> bool:
    return gone >= LEAST_CENTS and gone >= (gone + left) * EMPTIED_SHARE


def _parted_with(trades: list[_Trade], prices: Counter[int]) -> tuple[int, int]:
    """The items that it has fewer of, and what it paid beyond their worth in bad trades."""
    fewer = Counter[int]()
    overpaid = 0
    for trade in trades:
        fewer[trade.itemdef_id] -= trade.units
        got, gave = trade.units * prices[trade.itemdef_id], -trade.cents
        if gave > 0 and worth.is_bad_trade(got=got, gave=gave):
            overpaid += gave - got
    return sum(prices[item] * units for item, units in (+fewer).items()), overpaid

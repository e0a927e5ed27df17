"""Items going round a few accounts, as when they fake a price or pass stolen credit along."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from economy.base.money import format_cents
from economy.base.sql import Statement
from economy.ledger.models import Origin
from marketplace.support.alerts import findings
from marketplace.support.alerts.findings import Finding, Rule
from marketplace.support.alerts.news import News
from offers.models import Sale

WINDOW = timedelta(days=1)
MOST_ACCOUNTS = 6
FEWEST_LAPS = 3  # one is a loan, or a change of mind
_MOST_STEPS = 2 * MOST_ACCOUNTS  # a split, or a stay in Steam's escrow, is a step too


class _Lap(NamedTuple):
    sale: int
    owners: list[int | None]


# A lap is a sale to someone who held that very item earlier, found by walking up its parents.
_LAPS = Statement(
    "laps_of_sales",
    f"""WITH RECURSIVE walk (sale, buyer, asset, owners) AS (
            SELECT posting_id, buyer_id,
                (SELECT asset_id FROM offers_listing WHERE id = listing_id),
                ARRAY[seller_id]::numeric[]
            FROM offers_sale WHERE posting_id = ANY (%(sales)s::bigint[])
            UNION ALL
            SELECT sale, buyer, parent.id, owners || parent.owner_id::numeric FROM walk, LATERAL (
                SELECT parent.id, parent.owner_id FROM ledger_asset AS child
                JOIN ledger_asset AS parent ON parent.id = child.parent_id
                WHERE child.id = asset AND child.acquired_at > %(since)s
                    AND child.origin <> '{Origin.ROLLBACK}' LIMIT 1) AS parent
            WHERE (buyer = ANY (owners)) IS NOT TRUE AND cardinality(owners) < {_MOST_STEPS}
        )
        SELECT sale, owners FROM walk WHERE buyer = ANY (owners)""",
    row=_Lap,
)


def find(news: News) -> Iterator[Finding]:
    recent = Sale.objects.filter(reversal=None, created_at__range=(news.end - WINDOW, news.end))
    for ring in _laps_by_ring(news.sales, news):
        sales = list(recent.filter(seller__in=ring, buyer__in=ring).order_by("pk"))
        laps = _laps_by_ring(sales, news)[ring]
        if len(laps) < FEWEST_LAPS:
            continue
        items = {sale.itemdef_id for sale in sales if sale.pk in laps}
        sales = [sale for sale in sales if sale.itemdef_id in items]
        total = sum(sale.price * sale.quantity for sale in sales)
        yield findings.of_trades(
            Rule.RING,
            sales,
            subject=",".join(map(str, sorted(ring))),
            summary=f"Items went round a ring of {len(ring)} accounts in {len(sales):,} sales, "
            f"for {format_cents(total)} in all.",
            cents=total,
            steamid=min(ring),
        )


def _laps_by_ring(sales: list[Sale], news: News) -> defaultdict[frozenset[int], set[int]]:
    laps = defaultdict[frozenset[int], set[int]](set)
    for row in _LAPS.run(sales=[sale.pk for sale in sales], since=news.end - WINDOW):
        ring = frozenset(owner for owner in row.owners if owner is not None)
        if len(ring) <= MOST_ACCOUNTS:
            laps[ring].add(row.sale)
    return laps

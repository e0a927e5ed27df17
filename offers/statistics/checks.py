"""The audit recomputes every roll-up from the postings that have been counted."""

from economy.ledger import audit
from offers.statistics import sums


def _is_counted(posting_id: str) -> str:
    return f"""({posting_id} <= (SELECT coalesce(max(settled_id), 0) FROM statistics_progress)
        OR EXISTS (SELECT FROM statistics_countedposting WHERE id = {posting_id}))"""


_FLOWS = f"""
SELECT format('Roll-up of %s %s on %s, %s: %s in and %s out, but the postings give %s and %s',
              sort, subject_id, day, cause, coalesce(kept.added, 0), coalesce(kept.removed, 0),
              coalesce(due.added, 0), coalesce(due.removed, 0))
FROM statistics_dailyflow AS kept
FULL JOIN ({sums.flows_sql(_is_counted("posting.id"))}) AS due USING (sort, subject_id, day, cause)
WHERE (kept.added, kept.removed) IS DISTINCT FROM (due.added, due.removed)
"""

_SUPPLIES = """
SELECT format('Roll-up of %s %s: the supply is %s, but its days give %s',
              sort, subject_id, coalesce(units, 0), coalesce(due, 0))
FROM statistics_supply FULL JOIN (
    SELECT sort, subject_id, sum(added - removed) AS due FROM statistics_dailyflow GROUP BY 1, 2
) AS days USING (sort, subject_id)
WHERE units IS DISTINCT FROM due
"""

_STANDING_SALES = f"""(
    SELECT {sums.day_of("sale")} AS day, * FROM offers_sale AS sale
    WHERE {_is_counted("posting_id")} AND (reversal_id IS NULL OR NOT {_is_counted("reversal_id")})
) AS standing"""

_TRADERS = f"""
SELECT format('Roll-up of player %s on %s: %s sales, but the postings give %s',
              steamid, day, coalesce(sales, 0), coalesce(due, 0))
FROM statistics_dailytrader FULL JOIN (
    SELECT day, steamid, count(*) AS due
    FROM {_STANDING_SALES}, LATERAL (VALUES (seller_id), (buyer_id)) AS parties (steamid)
    GROUP BY 1, 2
) AS journal USING (day, steamid)
WHERE coalesce(sales, 0) <> coalesce(due, 0)
"""

_MARKET = f"""
SELECT format('Roll-up of the market on %s: %s is %s, but the postings give %s',
              day, name, coalesce(kept, 0), coalesce(due, 0))
FROM statistics_dailymarket FULL JOIN (
    SELECT day, count(*) AS due_sales, sum(price * quantity) AS due_volume,
        sum(fee * quantity) AS due_fees
    FROM {_STANDING_SALES} GROUP BY 1
) AS journal USING (day) FULL JOIN (
    SELECT day, count(*) AS due_traders FROM statistics_dailytrader WHERE sales > 0 GROUP BY 1
) AS players USING (day),
LATERAL (VALUES
    ('the number of sales', sales, due_sales), ('the volume', volume, due_volume),
    ('the sum of fees', fees, due_fees), ('the number of traders', traders, due_traders)
) AS figures (name, kept, due)
WHERE coalesce(kept, 0) <> coalesce(due, 0)
"""


def register() -> None:
    for sql in _FLOWS, _SUPPLIES, _TRADERS, _MARKET:
        audit.register_check(sql)

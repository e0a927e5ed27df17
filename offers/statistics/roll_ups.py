"""Adds each posting to the daily figures exactly once, in batches.

Postings commit out of order, so the highest id counted says nothing of those below it. Each counted
id is therefore remembered. To forget them again, a batch notes the highest id that it can see (the
horizon) and the transactions that are writing postings (the writers). Once those have all ended, no
id below the horizon can still appear, and it is settled. A slow writer delays only the forgetting.
"""

import math
import time

from economy.base import clock, lock_holders, transactions
from economy.base.sql import Statement
from economy.ledger import locks
from economy.ledger.models import Posting
from offers.statistics import sums
from offers.statistics.models import CountedPosting, Progress

BATCH_SIZE = 5000

_CLAIM_BATCH = Statement(
    "claim_postings",
    """INSERT INTO statistics_countedposting (id)
       SELECT id FROM ledger_posting AS posting WHERE id > %(settled)s
           AND NOT EXISTS (SELECT FROM statistics_countedposting WHERE id = posting.id)
       ORDER BY id LIMIT %(size)s RETURNING id""",
    row=int,
)
_BATCH = "ANY (%(ids)s::bigint[])"
_ADD_FLOWS = f"""
WITH flows AS ({sums.flows_sql(f"posting.id = {_BATCH}")}), daily AS (
    INSERT INTO statistics_dailyflow AS kept (sort, subject_id, day, cause, added, removed)
    TABLE flows
    ON CONFLICT (sort, subject_id, day, cause) DO UPDATE
    SET added = kept.added + excluded.added, removed = kept.removed + excluded.removed
)
INSERT INTO statistics_supply AS kept (sort, subject_id, units)
SELECT sort, subject_id, sum(added - removed) FROM flows GROUP BY 1, 2
ON CONFLICT (sort, subject_id) DO UPDATE SET units = kept.units + excluded.units
"""
# A reversal counts against the day of its sale.
_ADD_SALES = f"""
WITH sale AS (
    SELECT 1 AS sign, * FROM offers_sale WHERE posting_id = {_BATCH}
    UNION ALL SELECT -1, undone.* FROM ledger_posting AS reversal JOIN offers_sale AS undone
        ON undone.posting_id = reversal.reverses_id AND undone.reversal_id = reversal.id
    WHERE reversal.id = {_BATCH}
), changes AS (
    SELECT {sums.day_of("sale")} AS day, steamid, sum(sign) AS sales
    FROM sale, unnest(ARRAY[seller_id, buyer_id]) AS steamid GROUP BY 1, 2
), changed AS (
    INSERT INTO statistics_dailytrader AS kept (day, steamid, sales) TABLE changes
    ON CONFLICT (day, steamid) DO UPDATE SET sales = kept.sales + excluded.sales
    RETURNING day, steamid, sales
), newcomers AS (
    SELECT day, sum((changed.sales > 0)::int - (changed.sales > changes.sales)::int) AS traders
    FROM changed JOIN changes USING (day, steamid) GROUP BY 1
)
INSERT INTO statistics_dailymarket AS kept (day, sales, volume, fees, traders)
SELECT * FROM (
    SELECT {sums.day_of("sale")} AS day,
        sum(sign), sum(sign * price * quantity), sum(sign * fee * quantity)
    FROM sale GROUP BY 1
) AS totals JOIN newcomers USING (day)
ON CONFLICT (day) DO UPDATE
SET sales = kept.sales + excluded.sales, volume = kept.volume + excluded.volume,
    fees = kept.fees + excluded.fees, traders = kept.traders + excluded.traders
"""
_ADD = Statement("add_to_statistics", _ADD_FLOWS, _ADD_SALES)


def roll_up(*, budget_seconds: float = math.inf) -> int:
    """Count batches until none is left or the time is spent. Return how many postings they had."""
    deadline = time.monotonic() + budget_seconds
    total = counted = _count_batch()
    while counted == BATCH_SIZE and time.monotonic() < deadline:
        counted = _count_batch()
        total += counted
    return total


def progress() -> Progress:
    return Progress.objects.first() or Progress(pk=1)


@locks.transaction()
def _count_batch() -> int:
    if not transactions.take_turn("statistics_progress"):
        return 0
    state = progress()
    # Asked before the batch is read, so that the batch sees all that these writers committed.
    is_horizon_final = _writers().isdisjoint(state.writers)
    ids = _CLAIM_BATCH.run(settled=state.settled_id, size=BATCH_SIZE)
    if ids:
        _ADD.run(ids=ids)
    state.is_behind, state.counted_at = len(ids) == BATCH_SIZE, clock.now()
    if is_horizon_final:
        _settle(state, min(state.horizon_id, max(ids)) if state.is_behind else state.horizon_id)
    state.save()
    return len(ids)


def _settle(state: Progress, posting_id: int) -> None:
    state.settled_id = posting_id
    CountedPosting.objects.filter(pk__lte=posting_id).delete()
    if posting_id == state.horizon_id:
        state.horizon_id = Posting.objects.order_by("pk").values_list("pk", flat=True).last() or 0
        state.writers = sorted(_writers())


def _writers() -> set[str]:
    return lock_holders.writing_to(Posting._meta.db_table)

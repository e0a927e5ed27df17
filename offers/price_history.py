"""An item's sales by UTC day.

A sale is counted from its own row until it is rolled up, and from `DailySales` after. So the
history is right whenever `roll_up` last ran, and whatever date a sale bears.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from economy.base import clock, sweeping
from economy.base.sql import Statement
from economy.ledger import locks

BATCH_SIZE = 5000  # a reversal waits for at most one batch

# Rolling up and reversing take turns. It is taken after every lock of `economy.ledger.locks`.
_TAKE_TURN = "SELECT pg_advisory_xact_lock(hashtext('offers_dailysales'))"
_DAY = "(created_at AT TIME ZONE 'UTC')::date"


class Period(NamedTuple):
    day: date  # its first
    units: int
    total: int

    @property
    def average_price(self) -> int:
        return (2 * self.total + self.units) // (2 * self.units)


def by_day_sql(sales: str, condition: str = "true") -> str:
    return f"""
        SELECT itemdef_id, {_DAY} AS day, sum(quantity) AS units, sum(price * quantity) AS total
        FROM {sales} WHERE reversal_id IS NULL AND {condition} GROUP BY 1, 2"""


_HISTORY = Statement(
    "price_history",
    f"""SELECT day, sum(units) AS units, sum(total) AS total FROM (
            SELECT itemdef_id, day, units, total FROM offers_dailysales
            WHERE itemdef_id = %(itemdef)s
            UNION ALL {by_day_sql("offers_sale", "itemdef_id = %(itemdef)s AND NOT is_rolled_up")}
        ) AS days
        WHERE day >= %(since)s GROUP BY day HAVING sum(units) > 0 ORDER BY day""",
    row=Period,
)
_ITEMS_TO_ROLL_UP = Statement(
    "items_to_roll_up",
    "SELECT DISTINCT itemdef_id FROM offers_sale WHERE NOT is_rolled_up ORDER BY itemdef_id",
    row=int,
)
_ROLL_UP = Statement(
    "roll_up_sales",
    _TAKE_TURN,
    f"""WITH batch AS (
            UPDATE offers_sale SET is_rolled_up = true WHERE posting_id = ANY (ARRAY(
                SELECT posting_id FROM offers_sale
                WHERE NOT is_rolled_up AND itemdef_id BETWEEN %(low)s AND %(high)s
                ORDER BY itemdef_id LIMIT %(size)s))
            RETURNING *
        ), added AS (
            INSERT INTO offers_dailysales AS kept (itemdef_id, day, units, total)
            {by_day_sql("batch")}
            ON CONFLICT (itemdef_id, day) DO UPDATE
            SET units = kept.units + excluded.units, total = kept.total + excluded.total
        )
        SELECT count(*) AS sales FROM batch""",
    row=int,
)
_REMOVE = Statement(
    "remove_sale",
    _TAKE_TURN,
    f"""WITH sale AS (
            UPDATE offers_sale SET reversal_id = %(reversal)s
            WHERE posting_id = %(sale)s AND reversal_id IS NULL RETURNING *
        )
        UPDATE offers_dailysales AS kept
        SET units = units - quantity, total = total - price * quantity
        FROM sale WHERE is_rolled_up AND kept.itemdef_id = sale.itemdef_id AND day = {_DAY}""",
)


def by_day(itemdefid: int, *, days: int | None = None) -> list[Period]:
    """The days that had sales, oldest first: of the last `days`, today included, or of all."""
    since = date.min if days is None else clock.now().date() - timedelta(days=days - 1)
    return _HISTORY.run(itemdef=itemdefid, since=since)


def by_week(itemdefid: int, *, days: int | None = None) -> list[Period]:
    """Like `by_day`, in weeks that start on Monday."""
    weeks = []
    history = by_day(itemdefid, days=days)
    for monday, week in groupby(history, lambda each: each.day - timedelta(each.day.weekday())):
        _, units, totals = zip(*week, strict=True)
        weeks.append(Period(monday, sum(units), sum(totals)))
    return weeks


def roll_up() -> int:
    """Add every sale that is not there yet to `DailySales`. Return how many there were."""
    itemdefids = _ITEMS_TO_ROLL_UP.run()
    return sum(sweeping.in_halves(itemdefids, _roll_up_items, subject="The roll-up of item"))


def _roll_up_items(itemdefids: Sequence[int]) -> int:
    rolled_up = 0
    while True:
        with locks.transaction():
            sales = _ROLL_UP.one(low=itemdefids[0], high=itemdefids[-1], size=BATCH_SIZE)
        rolled_up += sales
        if sales < BATCH_SIZE:
            return rolled_up


def remove_sale(sale_id: int, *, reversal_id: int) -> None:
    """Mark a sale as reversed, inside the transaction that reverses it."""
    _REMOVE.run(sale=sale_id, reversal=reversal_id)

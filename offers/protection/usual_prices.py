"""An item's usual price: a median in which each pair of players has one vote, their last price.

It is worked out from the newest votes whenever it is read, so it waits for no sweep, never lapses,
and has no row that every sale must lock.
"""

from collections.abc import Collection, Sequence
from datetime import datetime
from statistics import median_low
from typing import NamedTuple

import orjson
from django.db.models.expressions import RawSQL

from economy.base.sql import Statement
from offers.models import Sale

FEWEST_VOTES = 5
VOTES_COUNTED = 9
VOTES_READ = 25
SHIFT_SECONDS = 8 * 3600
# What one account may do in a shift. Two accounts then fill four of the nine places at most, and
# cannot push the other players' votes out of those that are read.
MOST_COUNTED_PER_SHIFT = 2
MOST_CAST_PER_SHIFT = FEWEST_VOTES
RECENT_SALES = 15


class Vote(NamedTuple):
    one: int  # the lower Steam id
    other: int
    price: int
    at: int  # Unix time


class _Votes(NamedTuple):
    item: int
    votes: str


class _RecentPrice(NamedTuple):
    item: int
    price: int | None


def votes_sql(itemdefid: str) -> str:
    """An item's newest votes, as text for `parse_votes`."""
    return f"""array_to_json(ARRAY(
        SELECT ARRAY[one_id, other_id, price, date_part('epoch', sold_at)::bigint]
        FROM offers_pricevote AS vote WHERE vote.itemdef_id = {itemdefid}
        ORDER BY sold_at DESC, sale_id DESC LIMIT {VOTES_READ}))::text"""


def recent_price_sql(itemdefid: str, *, before: str = "'infinity'", fewest: int = 1) -> str:
    """The plain median of an item's last sales. Any two accounts can move it."""
    return f"""(SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY price) FROM (
        SELECT price FROM offers_sale AS recent
        WHERE recent.itemdef_id = {itemdefid} AND reversal_id IS NULL AND created_at < {before}
        ORDER BY created_at DESC LIMIT {RECENT_SALES}) AS last_sales
        WHERE price > 0 HAVING count(*) >= {fewest})"""


def casting_sql(sales: str) -> str:
    """Makes each row of `sales` the vote of its two players, unless they have a later one."""
    return f"""
        INSERT INTO offers_pricevote AS vote (itemdef_id, one_id, other_id, sale_id, price, sold_at)
        SELECT itemdef_id, least(seller_id, buyer_id), greatest(seller_id, buyer_id),
            posting_id, price, created_at FROM {sales}
        ON CONFLICT (itemdef_id, one_id, other_id) DO UPDATE
        SET sale_id = excluded.sale_id, price = excluded.price, sold_at = excluded.sold_at
        WHERE vote.sold_at <= excluded.sold_at"""


VOTES_OF_ITEM = RawSQL(votes_sql("catalog_itemdef.id"), ())  # in a query of `ItemDef`

VOTES_MATCH_SALES = """
SELECT format('Item %s: its usual price counts sale %s at %s, which is no such standing sale',
              vote.itemdef_id, sale_id, vote.price)
FROM offers_pricevote AS vote LEFT JOIN offers_sale AS sale ON posting_id = sale_id
WHERE reversal_id IS NOT NULL OR (vote.itemdef_id, one_id, other_id, vote.price, sold_at)
    IS DISTINCT FROM (sale.itemdef_id, least(seller_id, buyer_id), greatest(seller_id, buyer_id),
                      sale.price, created_at)
"""


_VOTES = Statement(
    "price_votes",
    f"SELECT item, {votes_sql('item')} AS votes FROM unnest(%(itemdefids)s::bigint[]) AS item",
    row=_Votes,
)
_RECENT_PRICES = Statement(
    "recent_prices",
    f"""SELECT item, {recent_price_sql("item", before="%(before)s")} AS price
        FROM unnest(%(itemdefids)s::bigint[]) AS item""",
    row=_RecentPrice,
)
_IS_OF_SALE = (
    "(itemdef_id, one_id, other_id, sale_id) = (%(itemdef)s, %(one)s, %(other)s, %(sale)s)"
)
_WITHDRAW = Statement(
    "withdraw_price_vote",
    # `+ 0` has PostgreSQL find the earlier sale by its players, rather than walk back to it.
    f"""WITH earlier AS (
            SELECT posting_id, price, created_at FROM offers_sale
            WHERE (seller_id, buyer_id) IN ((%(one)s, %(other)s), (%(other)s, %(one)s))
                AND itemdef_id = %(itemdef)s AND reversal_id IS NULL AND price > 0
                AND posting_id + 0 < %(sale)s
                AND EXISTS (SELECT FROM offers_pricevote WHERE {_IS_OF_SALE})
            ORDER BY posting_id + 0 DESC LIMIT 1)
        UPDATE offers_pricevote
        SET sale_id = posting_id, price = earlier.price, sold_at = created_at
        FROM earlier WHERE {_IS_OF_SALE}""",
    f"DELETE FROM offers_pricevote WHERE {_IS_OF_SALE}",
)


def of_items(itemdefids: Collection[int]) -> dict[int, int]:
    """The usual prices of those items that have one."""
    rows = _VOTES.run(itemdefids=list(itemdefids))
    prices = {row.item: from_text(row.votes) for row in rows}
    return {item: price for item, price in prices.items() if price is not None}


def recent_prices(itemdefids: Collection[int], *, before: datetime) -> dict[int, int | None]:
    """The best guess where there is no usual price. Nothing is held on the strength of it."""
    return dict(_RECENT_PRICES.run(itemdefids=list(itemdefids), before=before))


def parse_votes(text: str) -> list[Vote]:
    return list(map(Vote._make, orjson.loads(text)))


def from_text(votes: str) -> int | None:
    return from_votes(parse_votes(votes))


def from_votes(votes: Sequence[Vote]) -> int | None:
    """The median of the newest votes, passing over those of an account that has had its say.

    Places that this leaves empty go to the oldest of those passed over, so that in a thin market
    a burst of sales cannot outvote the price that stood before it.
    """
    if len(votes) < FEWEST_VOTES:
        return None
    counted: list[Vote] = []
    passed_over: list[Vote] = []
    for vote in votes:
        has_room = _most_in_shift(vote, counted) < MOST_COUNTED_PER_SHIFT
        (counted if has_room else passed_over).append(vote)
        if len(counted) == VOTES_COUNTED:
            break
    return median_low(each.price for each in [*counted, *reversed(passed_over)][:VOTES_COUNTED])


def may_cast(vote: Vote, votes: Sequence[Vote]) -> bool:
    """A gift names no price, and an account that sells to all comers soon stops being heard."""
    of_other_pairs = [each for each in votes if each[:2] != vote[:2]]
    return vote.price > 0 and _most_in_shift(vote, of_other_pairs) < MOST_CAST_PER_SHIFT


def withdraw(sale: Sale) -> None:
    """A reversed sale's vote goes back to its players' sale before. Both are locked."""
    one, other = sorted((sale.seller_id, sale.buyer_id))
    _WITHDRAW.queue(sale=sale.pk, itemdef=sale.itemdef_id, one=one, other=other)


def _most_in_shift(vote: Vote, others: Sequence[Vote]) -> int:
    """How many of the others, within a shift of this vote, the busier of its players has."""
    near = [
        each for other in others if abs(other.at - vote.at) < SHIFT_SECONDS for each in other[:2]
    ]
    return max(near.count(vote.one), near.count(vote.other))

"""Reading notifications in groups. A group that has been shown stays as it was shown."""

from datetime import datetime
from typing import NamedTuple

import orjson

from economy.base.sql import Statement
from economy.players.models import Notification
from offers.notifications import tidying
from offers.paging import Page

# How far back a page looks, among the unread and among the read, beyond the rows that it skips.
MOST_GROUPED = 10_000

Kind = Notification.Kind
# Other players can cause these at no cost, so each kind is one group, whatever its items.
GATHERED = (
    Kind.OFFER_RECEIVED,
    Kind.OFFER_COUNTERED,
    Kind.PRICE_REACHED,
    Kind.OUTBID,
    Kind.UNDERCUT,
)
# These are added up for each item. Any other kind is grouped only with its exact like.
SUMMED = (Kind.ITEM_SOLD, Kind.ORDER_FILLED, Kind.OFFER_ACCEPTED, Kind.ITEM_GRANTED)


class Group(NamedTuple):
    newest: Notification  # with `is_read` as it stood
    ids: list[int]
    quantity: int
    total: int  # cents
    fees: int | None  # None where they are not known


class _GroupRow(NamedTuple):
    id: int
    ids: list[int]
    quantity: int
    total: int
    fees: int | None
    kind: str
    facts: str
    created_at: datetime
    is_read: bool


def _half(is_read: str) -> str:
    # A branch for each half of the index, so that a long history is never sorted.
    return f"""(
        SELECT * FROM players_notification WHERE player_id = %(steamid)s AND is_read = {is_read}
        ORDER BY id DESC LIMIT %(skip)s::bigint + {MOST_GROUPED})"""


# 0.1.0 stored no fee, and the rate may have changed since. Its sale has the very same time.
_FEE = f"""coalesce((facts -> 'fee')::bigint, CASE WHEN kind = '{Kind.ITEM_SOLD}' THEN (
    SELECT fee FROM offers_sale AS sale
    WHERE seller_id = told.player_id AND sale.created_at = told.created_at
        AND to_jsonb(sale.price) = facts -> 'price' LIMIT 1) END)"""
_TOLD = f"""
    SELECT *, coalesce((facts -> 'quantity')::numeric, 1) AS quantity, {_FEE} AS fee
    FROM ({_half("false")} UNION ALL {_half("true")}) AS told
    WHERE NOT ({tidying.IS_OF_OLD_DEAD_OFFER}) OFFSET 0"""


_GROUPS = Statement(
    "notification_groups",
    f"""SELECT page.*, kind, facts, created_at, is_read FROM (
            SELECT max(id) AS id, array_agg(id) AS ids, sum(quantity) AS quantity,
                coalesce(sum((facts -> 'price')::numeric * quantity), 0) AS total,
                sum(fee * quantity) AS fees
            FROM ({_TOLD}) AS told
            GROUP BY kind, is_read, shown_with, fee IS NULL, CASE
                WHEN kind = ANY (%(gathered)s) THEN NULL
                WHEN is_read AND shown_with IS NULL THEN to_jsonb(id)
                WHEN kind = ANY (%(summed)s) THEN facts -> 'itemdefid'
                ELSE facts END
            ORDER BY 1 DESC OFFSET %(skip)s LIMIT %(count)s
        ) AS page JOIN players_notification USING (id) ORDER BY id DESC""",
    row=_GroupRow,
)
# A locked row is being deleted, or marked by another tab.
_MARK_READ = Statement(
    "mark_notifications_read",
    """UPDATE players_notification AS told SET is_read = true, shown_with = shown.newest
       FROM unnest(%(ids)s::bigint[], %(newest)s::bigint[]) AS shown (id, newest)
       WHERE told.id = shown.id AND told.id = ANY (ARRAY(
           SELECT id FROM players_notification WHERE id = ANY (%(ids)s::bigint[]) AND NOT is_read
           FOR NO KEY UPDATE SKIP LOCKED))""",
)


def read(steamid: int, *, page: int = 0, count: int) -> Page[Group]:
    """Newest first. This marks nothing read."""
    rows = _read(steamid, skip=page * count, count=count + 1)
    return Page(rows[:count], has_next=len(rows) > count)


def count(steamid: int) -> int:
    return len(_read(steamid, skip=0, count=2 * MOST_GROUPED))


def mark_read(shown: list[Group]) -> None:
    """Those that these groups held when they were read, and none that has come since."""
    newest_of = {
        each: group.newest.pk for group in shown if not group.newest.is_read for each in group.ids
    }
    if newest_of:
        _MARK_READ.run(ids=list(newest_of), newest=list(newest_of.values()))


def _read(steamid: int, *, skip: int, count: int) -> list[Group]:
    kinds = {"gathered": list(GATHERED), "summed": list(SUMMED)}
    return [
        Group(
            Notification(
                id=row.id,
                player_id=steamid,
                kind=row.kind,
                facts=orjson.loads(row.facts),
                created_at=row.created_at,
                is_read=row.is_read,
            ),
            row.ids,
            row.quantity,
            row.total,
            row.fees,
        )
        for row in _GROUPS.run(steamid=steamid, skip=skip, count=count, **kinds)
    ]

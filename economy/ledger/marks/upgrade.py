"""Marks the credit of top-ups that 0.1.0 delivered and whose lock has not ended.

A migration runs this, so it names only columns that existed then, and uses no model.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from django.db import connection

from economy.base import clock
from economy.base.sql import Statement
from economy.catalog.models import WALLET
from economy.ledger.holders import Holder
from economy.ledger.marks import flows, journal, trade_locks
from economy.ledger.marks.flows import Cents, Flow, Payment, Place

_PAYMENTS_SINCE = f"""
SELECT posting_id, posting.created_at, reverses_id, kind = 'purchase',
    source_account, source_player_id, target_account, target_player_id, amount
FROM ledger_move AS move JOIN ledger_posting AS posting ON posting.id = posting_id
WHERE currency_id = {WALLET} AND posting_id >= (
    SELECT min(id) FROM ledger_posting WHERE kind = 'purchase' AND created_at > %s)
ORDER BY posting_id, move.id
"""
_FUNDS = f"""SELECT player_id, available::numeric + held FROM ledger_balance
    WHERE currency_id = {WALLET} AND player_id = ANY (%s::numeric[])"""
_TO_UNDO = Statement("marks_to_undo", f"SELECT {journal.MARKS_TO_UNDO} AS marks", row=list)


class _Posting(NamedTuple):
    id: int
    created_at: datetime
    reverses_id: int | None
    payments: list[Payment]


def mark_young_top_ups() -> None:
    """Replays the payments since the oldest of them, so that credit passed on is marked too."""
    now = clock.now()
    lock_end = trade_locks.full_lock_end(now)
    if lock_end is None:
        return
    postings = list(_postings_since(now - (lock_end - now)))
    funds, marks = _funds_before(postings), defaultdict[Place, Cents](Cents)
    for posting in postings:
        theirs = flows.marks_among(flows.parties_to(posting.payments), marks)
        flow = Flow(posting.id, posting.created_at, funds, theirs)
        if posting.reverses_id is not None:
            found = _TO_UNDO.first(reverses=posting.reverses_id, now=posting.created_at)
            flow.to_undo = journal.parse_marks_to_undo(found)
        flow.run(posting.payments)
        journal.record(flow)


def _postings_since(start: datetime) -> Iterator[_Posting]:
    with connection.cursor() as cursor:
        cursor.execute(_PAYMENTS_SINCE, [start])
        for (pk, created_at, reverses_id, is_top_up), rows in groupby(cursor, lambda row: row[:4]):
            until = trade_locks.full_lock_end(created_at) if is_top_up else None
            payments = [
                Payment(Holder(*row[4:6]), Holder(*row[6:8]), row[8], until) for row in rows
            ]
            yield _Posting(pk, created_at, reverses_id, payments)


def _funds_before(postings: list[_Posting]) -> Counter[int]:
    gains = flows.net_gains(payment for posting in postings for payment in posting.payments)
    with connection.cursor() as cursor:
        cursor.execute(_FUNDS, [list(gains)])
        return Counter({steamid: funds - gains[steamid] for steamid, funds in cursor})

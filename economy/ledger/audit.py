"""Recomputes every holding from the postings and names each difference. It repairs nothing."""

from collections.abc import Callable, Iterator

from django.db import connection, transaction

from economy.base import clock, transactions
from economy.base.database import timeouts
from economy.events.models import Name
from economy.events.writing import emit
from economy.ledger.checks import corrections, doubles, guards
from economy.ledger.marks import checks as mark_checks
from economy.ledger.models import AuditRun, Case
from economy.ledger.models.states import STATE_COLUMNS

KEPT_DIFFERENCES = 200
_ROWS_PER_FETCH = 1000

# Each check is a query that gives one sentence per difference. PostgreSQL does the summing, and
# spills to disk when it must, so memory stays bounded on both sides.
_SIDES = """(
    SELECT posting_id, currency_id, itemdef_id, side.* FROM ledger_move, LATERAL (VALUES
        (source_account, source_player_id, source_asset_id, -amount),
        (target_account, target_player_id, target_asset_id, amount)
    ) AS side (account, player_id, asset_id, change)
) AS sides"""

_BALANCES = f"""
SELECT format('Player %s, currency %s: %s is %s, but the postings give %s',
              player_id, currency_id, name, coalesce(kept, 0), coalesce(due, 0))
FROM ledger_balance FULL JOIN (
    SELECT player_id, currency_id,
        sum(change) FILTER (WHERE account = 'player') AS due_available,
        sum(change) FILTER (WHERE account = 'hold') AS due_held,
        -sum(change) FILTER (WHERE account = 'debt') AS due_debt
    FROM {_SIDES} WHERE currency_id IS NOT NULL AND player_id IS NOT NULL GROUP BY 1, 2
) AS journal USING (player_id, currency_id),
LATERAL (VALUES
    ('the balance', available, due_available), ('the hold', held, due_held),
    ('the debt', debt, due_debt)
) AS figures (name, kept, due)
WHERE coalesce(kept, 0) <> coalesce(due, 0)
"""

_ESCROW = f"""
SELECT format('Escrow, currency %s: the balance is %s, but the postings give %s',
              currency_id, coalesce(amount, 0), coalesce(due, 0))
FROM ledger_escrowbalance FULL JOIN (
    SELECT currency_id, sum(change) AS due FROM {_SIDES}
    WHERE currency_id IS NOT NULL AND account = 'escrow' GROUP BY 1
) AS journal USING (currency_id)
WHERE coalesce(amount, 0) <> coalesce(due, 0)
"""

# Steam id 0 stands for escrow, because a full join cannot match nulls.
_ASSETS = f"""
SELECT format('Asset %s, item %s, held by %s: the quantity is %s, but the postings give %s',
              asset_id, itemdef_id, coalesce(nullif(holder, 0)::text, 'escrow'),
              coalesce(quantity::text, 'missing'), coalesce(due::text, 'no such asset'))
FROM (
    SELECT id AS asset_id, itemdef_id, coalesce(owner_id, 0) AS holder, quantity FROM ledger_asset
) AS kept FULL JOIN (
    SELECT asset_id, itemdef_id, coalesce(player_id, 0) AS holder, sum(change) AS due
    FROM {_SIDES} WHERE asset_id IS NOT NULL GROUP BY 1, 2, 3
) AS journal USING (asset_id, itemdef_id, holder)
WHERE quantity IS DISTINCT FROM due
"""

# Where no posting has said otherwise, an asset is plain.
_STATES = f"""
SELECT format('Asset %s: %s is %s, but the postings give %s', asset.id, name, kept, due)
FROM ledger_asset AS asset LEFT JOIN (
    SELECT DISTINCT ON (asset_id) asset_id, {STATE_COLUMNS} FROM ledger_assetstate
    ORDER BY asset_id DESC, id DESC
) AS state ON asset_id = asset.id,
LATERAL (VALUES
    ('the list of tags', asset.tags::text, coalesce(state.tags, '{{}}')::text),
    ('the set of properties', asset.properties::text, coalesce(state.properties, '{{}}')::text),
    ('the mark of a copy', asset.is_copy::text, coalesce(state.is_copy, false)::text),
    ('the mark of a test', asset.is_sandbox::text, coalesce(state.is_sandbox, false)::text),
    ('the end of the trade lock', coalesce(asset.tradable_after::text, 'not set'),
        coalesce(state.tradable_after::text, 'not set')),
    ('the end of settling', coalesce(asset.settles_at::text, 'not set'),
        coalesce(state.settles_at::text, 'not set'))
) AS figures (name, kept, due)
WHERE kept <> due
"""

_NEGATIVES = """
SELECT format('Player %s, currency %s: an amount is negative', player_id, currency_id)
FROM ledger_balance WHERE least(available, held, debt) < 0
UNION ALL SELECT format('Escrow, currency %s: the balance is negative', currency_id)
FROM ledger_escrowbalance WHERE amount < 0
UNION ALL SELECT format('Asset %s: the quantity is negative', id)
FROM ledger_asset WHERE quantity < 0
"""

_UNPAID_DEBTS = """
SELECT format('Player %s, currency %s: owes %s while having %s',
              player_id, currency_id, debt, available + held)
FROM ledger_balance WHERE debt > 0 AND (available > 0 OR held > 0)
"""

_ORPHANS = """
SELECT format('Move %s: its posting %s is missing', id, posting_id) FROM ledger_move
WHERE NOT EXISTS (SELECT FROM ledger_posting WHERE id = posting_id)
"""

_checks = [
    *(_BALANCES, _ESCROW, _ASSETS, _STATES, _NEGATIVES),
    *(_UNPAID_DEBTS, _ORPHANS),
    *(corrections.REMEDIES, corrections.CLAIMS, corrections.COPIES),
    *mark_checks.ALL,
]


def register_check(sql: str) -> None:
    """Let a higher floor have its own records checked on the same snapshot."""
    if sql not in _checks:
        _checks.append(sql)


def checks() -> list[str]:
    """Every query of the audit."""
    return [*_checks, guards.check_sql()]


@timeouts.using(timeouts.LONG_WORK)
def run_audit(
    report: Callable[[str], object] = lambda difference: None,
    *,
    refer: Callable[[Case], object] = lambda case: None,
) -> AuditRun:
    """Pass each difference to `report`, and keep the result. It blocks no trade.

    What the books are right about and support must put right is a case, passed to `refer`.
    """
    run = AuditRun(started_at=clock.now(), difference_count=0, first_differences=[])
    with transactions.one_snapshot():
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL cursor_tuple_fraction = 1")
        for difference in _differences():
            report(difference)
            run.difference_count += 1
            if run.difference_count <= KEPT_DIFFERENCES:
                run.first_differences.append(difference)
    run.finished_at = clock.now()
    with transaction.atomic():
        run.save()
        if run.difference_count:
            emit(Name.AUDIT_FAILED, id=run.pk, differences=run.difference_count)
    if not run.difference_count:  # tracing needs sound books
        for case in doubles.report():
            refer(case)
    return run


def _differences() -> Iterator[str]:
    for sql in checks():
        with connection.chunked_cursor() as cursor:
            cursor.execute(sql)
            while rows := cursor.fetchmany(_ROWS_PER_FETCH):
                yield from (sentence for (sentence,) in rows)

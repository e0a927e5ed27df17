"""What postings add to the roll-ups, as SQL that the sweep and the audit share."""

from economy.ledger.holders import Account
from offers.statistics.models import Sort

_CIRCULATING = f"('{Account.PLAYER}', '{Account.HOLD}', '{Account.ESCROW}')"


def day_of(row: str) -> str:
    return f"({row}.created_at AT TIME ZONE 'UTC')::date"


def flows_sql(condition: str) -> str:
    """Of the moves that cross the edge of circulation. `condition` may name `move` or `posting`."""
    return f"""
        SELECT CASE WHEN currency_id IS NULL THEN '{Sort.ITEM}' ELSE '{Sort.CURRENCY}' END AS sort,
            coalesce(currency_id, itemdef_id) AS subject_id, {day_of("move")} AS day,
            CASE WHEN '{Account.FEES}' IN (source_account, target_account) THEN '{Account.FEES}'
                 WHEN '{Account.DEBT}' IN (source_account, target_account) THEN '{Account.DEBT}'
                 ELSE kind END AS cause,
            coalesce(sum(amount) FILTER (WHERE target_account IN {_CIRCULATING}), 0) AS added,
            coalesce(sum(amount) FILTER (WHERE source_account IN {_CIRCULATING}), 0) AS removed
        FROM ledger_move AS move JOIN ledger_posting AS posting ON posting.id = move.posting_id
        WHERE (source_account IN {_CIRCULATING}) <> (target_account IN {_CIRCULATING})
            AND {condition}
        GROUP BY 1, 2, 3, 4"""

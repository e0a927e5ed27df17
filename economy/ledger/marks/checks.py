"""The audit's checks of marks. Each query gives one sentence per difference."""

from economy.catalog.models import WALLET

_MARKS_MATCH_ENTRIES = """
SELECT format('Player %s: the mark of posting %s, until %s%s, is %s, but the postings give %s',
              player_id, origin_id, ends_at, CASE WHEN repaid_debt THEN ', on repaid debt' END,
              coalesce(amount, 0), coalesce(due, 0))
FROM ledger_mark FULL JOIN (
    SELECT player_id, origin_id, ends_at, repaid_debt, sum(change) AS due
    FROM ledger_markentry GROUP BY 1, 2, 3, 4
) AS journal USING (player_id, origin_id, ends_at, repaid_debt)
WHERE coalesce(amount, 0) <> coalesce(due, 0)
"""

_MARKS_ARE_COVERED = f"""
SELECT format('Player %s: %s is marked, but their funds are %s', player_id, marked, funds)
FROM (
    SELECT player_id, sum(amount) AS marked FROM ledger_mark WHERE NOT repaid_debt GROUP BY 1
) AS marks LEFT JOIN (
    SELECT * FROM ledger_balance WHERE currency_id = {WALLET}
) AS wallets USING (player_id),
LATERAL (SELECT coalesce(available::numeric + held, 0) AS funds) AS figures
WHERE marked > greatest(funds, 0)
"""

ALL = (_MARKS_MATCH_ENTRIES, _MARKS_ARE_COVERED)

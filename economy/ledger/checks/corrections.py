"""Remedies, claims and copies: each unit is made good at most once."""

REMEDIES = """
SELECT format('Move %s: %s was moved, but %s has been remedied', move.id, move.amount, total)
FROM (SELECT move_id, sum(amount) AS total FROM ledger_remedy GROUP BY 1) AS remedied
JOIN ledger_move AS move ON move.id = move_id WHERE total > move.amount
"""

CLAIMS = """
SELECT format('Claim %s: %s units are outstanding, but the postings give %s',
              id, quantity, claimed - coalesce(settled, 0))
FROM ledger_claim LEFT JOIN (
    SELECT (details -> 'claim')::bigint AS id, sum((details -> 'units')::bigint) AS settled
    FROM ledger_posting WHERE kind = 'collection' GROUP BY 1
) AS collections USING (id)
WHERE quantity <> claimed - coalesce(settled, 0)
UNION ALL
SELECT format('Claim %s: its units never reached player %s', claim.id, player_id)
FROM ledger_claim AS claim LEFT JOIN ledger_move AS move ON move.id = claim.lot_id
WHERE (coalesce(target_player_id, source_player_id) = player_id
       AND move.itemdef_id = claim.itemdef_id AND claim.lot_offset + lot_size <= amount) IS NOT TRUE
UNION ALL
SELECT format('Posting %s: it claimed %s units, but its claims are for %s',
              posting.id, details -> 'units_claimed', coalesce(total, 0))
FROM ledger_posting AS posting LEFT JOIN (
    SELECT posting_id, sum(claimed) AS total FROM ledger_claim GROUP BY 1
) AS claims ON posting_id = posting.id
WHERE details ? 'units_claimed' AND (details -> 'units_claimed')::numeric <> coalesce(total, 0)
"""

COPIES = """
SELECT format('Asset %s: rollback %s minted it, but it is not a marked copy of lost units',
              target_asset_id, posting.id)
FROM ledger_posting AS posting JOIN ledger_move AS move ON move.posting_id = posting.id
JOIN ledger_asset AS asset ON asset.id = target_asset_id
WHERE reverses_id IS NOT NULL AND kind IN ('rollback', 'recall') AND source_account = 'mint'
    AND NOT (is_copy AND lot_id IS NOT NULL)
UNION ALL
SELECT format('Move %s: it copies units of move %s that it never carried, or that have a copy',
              copy.id, copy.lot_id)
FROM (
    SELECT id, lot_id, lot_offset, amount, max(lot_offset + amount) OVER (
        PARTITION BY lot_id ORDER BY lot_offset, id
        ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS copied_up_to
    FROM ledger_move WHERE lot_id IS NOT NULL AND source_account <> 'player'
) AS copy JOIN ledger_move AS lost ON lost.id = copy.lot_id
WHERE copy.lot_offset < copied_up_to OR copy.lot_offset + copy.amount > lost.amount
"""

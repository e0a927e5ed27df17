"""What the audit asks about orders: when the money goes back, so do the goods."""

from economy.catalog.models import WALLET
from economy.store.models import Order

REVERSED_ORDERS = f"""
SELECT format('Order %s: its payment went back, but %s of the %s %s never taken back',
              line.order_id, move.amount - remedied, move.amount,
              coalesce('units of item ' || move.itemdef_id || ' were', 'cents of credit were'))
FROM store_orderline AS line JOIN store_order AS purchase ON purchase.id = line.order_id
JOIN ledger_move AS move ON move.posting_id = line.delivery_id,
LATERAL (
    SELECT coalesce(sum(amount), 0) AS remedied FROM ledger_remedy WHERE move_id = move.id
) AS _
WHERE (status IN ('{Order.Status.REFUNDED}', '{Order.Status.CHARGED_BACK}')
       OR reversed_at IS NOT NULL)
    AND remedied < move.amount
"""

CREDIT_TAKEN = f"""
SELECT format('Order %s: posting %s stands for %s cents of its credit, but took %s',
              line.order_id, remedy.posting_id, remedy.amount, taken)
FROM store_orderline AS line
JOIN ledger_move AS move ON move.posting_id = line.delivery_id AND move.currency_id = {WALLET}
JOIN ledger_remedy AS remedy ON remedy.move_id = move.id,
LATERAL (
    SELECT coalesce(sum(amount), 0) AS taken FROM ledger_move
    WHERE posting_id = remedy.posting_id AND source_player_id = move.target_player_id
        AND currency_id = {WALLET} AND target_account = 'sink'
) AS _
WHERE taken <> remedy.amount
"""

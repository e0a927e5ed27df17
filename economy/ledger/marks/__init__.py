"""Marked credit, which carries a top-up's trade lock through any number of accounts.

`flows` holds the rules. `postings.post` applies them through `journal` and `trade_locks`.
`wallets` reads marks, and `trails` follows a top-up's credit after a chargeback.
"""

"""Where the economy's work must reach the market in the same transaction.

The players concerned are locked when a handler runs.
"""

from economy.base.hooks import Hook
from economy.ledger.actors import Actor

# A player owes more than their balance: give back whatever is held for them.
funds_needed: Hook[[int, Actor]] = Hook()
# A player was frozen: end all that they have on the market.
player_frozen: Hook[[int, Actor]] = Hook()
# The first posting was rolled back by the second.
posting_reversed: Hook[[int, int]] = Hook()
# So many of this sale's units were recalled. The sale stands for the rest.
sale_partly_reversed: Hook[[int, int]] = Hook()

"""Where the store's work must reach the support desk in the same transaction."""

from economy.base.hooks import Hook
from economy.ledger.actors import Actor
from economy.store.models import Order

# A refund that an agent asked for, with this reason, was finished by these postings.
agent_refund_finished: Hook[[Order, Actor, str, list[int]]] = Hook()

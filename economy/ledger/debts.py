"""Debt, not overdraft. `postings.post` sees to it that later credits repay it first."""

from django.utils.translation import gettext_noop

from economy.base.errors import InvalidInput, Refusal
from economy.base.parsing import parse_reason
from economy.catalog.models import WALLET
from economy.ledger import balances, holders, hooks, locks
from economy.ledger.actors import Actor
from economy.ledger.drafts import Draft
from economy.ledger.holders import Holder
from economy.ledger.models import Kind
from economy.ledger.postings import post


class PlayerInDebt(Refusal):
    code = "in_debt"
    message = gettext_noop("This account has a debt to repay first")


def reclaim(draft: Draft, *, steamid: int, amount: int, to: Holder, currency: int = WALLET) -> int:
    """Add moves that take `amount` from a locked player. Return the part that becomes debt."""
    payer = holders.player(steamid)

    def available() -> int:
        balance = balances.get_balance(steamid, currency)
        return balance.available + draft.net_change(payer, currency)

    taken = min(amount, available())
    if currency == WALLET and taken < amount:
        hooks.funds_needed.run(steamid, draft.actor)
        taken = min(amount, available())
    draft.pay(payer, to, taken, currency)
    draft.pay(holders.debt(steamid), to, amount - taken, currency)
    return amount - taken


@locks.transaction()
def forgive(*, steamid: int, amount: int, currency: int = WALLET, actor: Actor, reason: str) -> int:
    locks.lock_player(steamid)
    owed = balances.get_balance(steamid, currency).debt
    if not 0 < amount <= owed:
        raise InvalidInput(f"The amount must be above 0 and at most the debt, which is {owed}")
    draft = Draft(kind=Kind.FORGIVENESS, actor=actor, reason=parse_reason(reason))
    draft.pay(holders.MINT, holders.debt(steamid), amount, currency)
    return post(draft)

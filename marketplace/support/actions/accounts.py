"""Actions on a player's account and money."""

from dataclasses import dataclass

from economy.catalog import currencies
from economy.ledger import balances, debts, freezes, locks
from marketplace.support import wording
from marketplace.support.actions.base import PlayerAction, Warrant


class AddNote(PlayerAction):
    """The reason is the note."""

    name = "note"

    def describe(self) -> str:
        return f"Note on {self.player}"

    def run(self, warrant: Warrant) -> list[int]:
        locks.lock_player(self.steamid)
        return []


class Freeze(PlayerAction):
    name = "freeze"

    def describe(self) -> str:
        return f"Freeze {self.player}"

    def run(self, warrant: Warrant) -> list[int]:
        freezes.freeze(steamid=self.steamid, actor=warrant.actor)
        return []


class Unfreeze(PlayerAction):
    name = "unfreeze"

    def describe(self) -> str:
        return f"Unfreeze {self.player}"

    def run(self, warrant: Warrant) -> list[int]:
        freezes.unfreeze(steamid=self.steamid)
        return []


@dataclass(frozen=True, kw_only=True)
class MoneyAction(PlayerAction):
    amount: int
    currency: int

    @property
    def sum_in_words(self) -> str:
        return wording.money(abs(self.amount), currencies.get_currency(self.currency))


class AdjustBalance(MoneyAction):
    """A negative amount is taken away."""

    name = "adjust"

    @property
    def mints(self) -> bool:
        return self.amount > 0

    def describe(self) -> str:
        if self.mints:
            return f"Credit {self.sum_in_words} to {self.player}"
        return f"Take {self.sum_in_words} from {self.player}"

    def run(self, warrant: Warrant) -> list[int]:
        posting_id = balances.adjust(
            steamid=self.steamid,
            change=self.amount,
            currency=self.currency,
            actor=warrant.actor,
            reason=warrant.reason,
        )
        return [posting_id]


class ForgiveDebt(MoneyAction):
    name = "forgive"
    mints = True

    def describe(self) -> str:
        return f"Forgive {self.player} {self.sum_in_words} of debt"

    def run(self, warrant: Warrant) -> list[int]:
        posting_id = debts.forgive(
            steamid=self.steamid,
            amount=self.amount,
            currency=self.currency,
            actor=warrant.actor,
            reason=warrant.reason,
        )
        return [posting_id]

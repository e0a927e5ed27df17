"""Who gains and loses what by a rollback, in figures and in plain words."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from economy.base import keys
from economy.base.money import format_cents
from economy.catalog.models import WALLET, Currency, ItemDef
from economy.ledger.claims import refund_due
from economy.ledger.holders import Account
from economy.ledger.models import Claim, Move
from economy.ledger.rollback.plans import Step
from economy.players.models import Player

# Effects that are no account's.
OWED = "owed"  # a claim on units that are not in escrow
REFUND_DUE = "refund_due"  # the price of claimed units
PUT_BACK = "put_back"  # units were changed after the sale, and return as they were sold


class Effect(NamedTuple):
    """The net change of one thing in one account. `change` is what the account gains."""

    account: str
    steamid: int | None
    currency_id: int | None
    itemdef_id: int | None
    is_minted: bool
    change: int


class Preview(NamedTuple):
    steps: list[Step]
    effects: list[Effect]
    mints: bool  # whatever mints waits for a supervisor

    @property
    def token(self) -> str:
        """Equal for two previews only if they would do the same."""
        return keys.digest(repr((self.steps, self.effects)))[:32]

    @property
    def new_debt(self) -> int:
        """In cents of credit. What one player repays does not offset what another comes to owe."""
        debts = (e for e in self.effects if (e.account, e.currency_id) == (Account.DEBT, WALLET))
        return sum(max(0, -effect.change) for effect in debts)

    def sentences(self) -> list[str]:
        def names(model: type[Player | Currency | ItemDef], field: str) -> dict[int, str]:
            wanted = {getattr(effect, field) for effect in self.effects} - {None}
            return {each.pk: str(each) for each in model.objects.filter(pk__in=wanted)}

        players = names(Player, "steamid")
        currencies, items = names(Currency, "currency_id"), names(ItemDef, "itemdef_id")
        return [
            _wording(effect).format(
                who=players.get(effect.steamid or 0), what=_amount(effect, currencies, items)
            )
            for effect in self.effects
        ]


def summarise(steps: Sequence[Step], moves: Sequence[Move], claims: Iterable[Claim]) -> Preview:
    changes = Counter[tuple[str, int | None, int | None, int | None, bool]]()
    copies = set[int | None]()  # one step's copy may be what the next step returns
    for move in moves:
        is_copy = move.source_asset_id in copies
        changes[*move.source, move.currency_id, move.itemdef_id, is_copy] -= move.amount
        if move.target_asset_id and (is_copy or move.source_account == Account.MINT):
            copies.add(move.target_asset_id)
        is_copy = move.target_asset_id in copies
        changes[*move.target, move.currency_id, move.itemdef_id, is_copy] += move.amount
        if move.itemdef_id and move.target_player_id and "put_back" in move.posting.details:
            changes[PUT_BACK, move.target_player_id, None, move.itemdef_id, False] += move.amount
    for claim in claims:
        place = Account.ESCROW.value if claim.asset.sender_id == claim.player_id else OWED
        changes[place, claim.player_id, None, claim.itemdef_id, False] -= claim.quantity
        changes[REFUND_DUE, claim.player_id, WALLET, None, False] += refund_due(claim)
    effects = [
        Effect(*what, change)
        for what, change in changes.items()
        if change and what[0] not in (Account.MINT, Account.SINK)
    ]
    effects.sort(key=lambda effect: (effect.steamid is None, effect.steamid or 0, repr(effect)))
    return Preview(list(steps), effects, any(m.source_account == Account.MINT for m in moves))


# For each account: the words for a gain, and for a loss.
_WORDINGS: dict[str, tuple[str, str]] = {
    Account.PLAYER: ("{who} gets {what}.", "{who} gives up {what}."),
    Account.HOLD: ("{who} has {what} more held.", "The buy orders of {who} end, freeing {what}."),
    Account.DEBT: ("{who} repays {what} of debt.", "{who} is left with {what} of new debt."),
    Account.FEES: ("The site gains {what} in fees.", "The site gives back {what} in fees."),
    Account.ESCROW: ("", "{what} is in Steam's escrow, and is taken if it returns to {who}."),
    OWED: ("", "{what} is with someone else, and is taken if Steam brings it back to {who}."),
    REFUND_DUE: ("{who} gets {what} back if all of that is taken.", ""),
    PUT_BACK: ("Changes since the sale are undone: {who} gets {what} as it was sold.", ""),
}


def _wording(effect: Effect) -> str:
    if effect.is_minted:
        return "{who} gets {what} as a newly minted, marked copy."
    gain, loss = _WORDINGS[effect.account]
    return gain if effect.change > 0 else loss


def _amount(effect: Effect, currencies: dict[int, str], items: dict[int, str]) -> str:
    size = abs(effect.change)
    if effect.itemdef_id is not None:
        return f"{size:,} \N{MULTIPLICATION SIGN} {items[effect.itemdef_id]}"
    if effect.currency_id == WALLET:
        return format_cents(size)
    return f"{size:,} {currencies[effect.currency_id or WALLET]}"

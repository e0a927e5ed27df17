"""Reading balances, and changing them by decision."""

from collections.abc import Iterable

from economy.base.errors import InvalidInput
from economy.base.parsing import INT64_MAX, parse_int, parse_reason
from economy.base.selecting import select
from economy.catalog import currencies
from economy.catalog.models import WALLET
from economy.ledger import holders, locks
from economy.ledger.actors import Actor
from economy.ledger.drafts import Draft
from economy.ledger.models import Balance, Kind
from economy.ledger.postings import post

_BALANCE = select(Balance, "player_id = %(steamid)s AND currency_id = %(currency)s")


def get_balance(steamid: int, currency: int = WALLET) -> Balance:
    """A player who never held the currency has an unsaved balance of zero."""
    found = _BALANCE.first(steamid=steamid, currency=currency)
    return found or Balance(player_id=steamid, currency_id=currency)


@locks.transaction()
def credit(
    *, steamids: Iterable[int], amount: int, currency: int = WALLET, actor: Actor, reason: str
) -> list[int]:
    """Mint to each player, in a posting each so that one can be rolled back alone."""
    parse_int(amount, "The amount", least=1, most=INT64_MAX)
    steamids = list(dict.fromkeys(steamids))
    locks.lock_players(*steamids)
    return [
        adjust(steamid=each, change=amount, currency=currency, actor=actor, reason=reason)
        for each in steamids
    ]


@locks.transaction()
def adjust(*, steamid: int, change: int, currency: int = WALLET, actor: Actor, reason: str) -> int:
    """Mint to a player, or for a negative `change` take from what they have."""
    if change == 0:
        raise InvalidInput("The amount must not be zero")
    currencies.get_currency(currency)
    locks.lock_player(steamid)
    draft = Draft(kind=Kind.ADJUSTMENT, actor=actor, reason=parse_reason(reason))
    if change > 0:
        draft.pay(holders.MINT, holders.player(steamid), change, currency)
    else:
        draft.pay(holders.player(steamid), holders.SINK, -change, currency)
    return post(draft)

"""What the rules ask about a player, read under that player's lock."""

from datetime import datetime
from typing import Any, NamedTuple

from economy.catalog.models import WALLET


class Standing(NamedTuple):
    steamid: int
    is_frozen: bool
    last_top_up_at: datetime | None
    balance: int
    is_debtor: bool
    is_trade_banned: bool = False  # by Steam


def balance_sql(steamid: str) -> str:
    return f"""coalesce((
        SELECT available FROM ledger_balance WHERE player_id = {steamid} AND currency_id = {WALLET}
    ), 0)"""


def is_debtor_sql(steamid: str) -> str:
    # `sign` keeps the planner off the index of all debtors.
    return f"EXISTS (SELECT FROM ledger_balance WHERE player_id = {steamid} AND sign(debt) = 1)"


# For the start of a select list, where the table is known as `player`.
COLUMNS = f"""player.steamid, player.frozen_at IS NOT NULL AS is_frozen, player.last_top_up_at,
    {balance_sql("player.steamid")} AS balance, {is_debtor_sql("player.steamid")} AS is_debtor,
    player.trade_banned_at IS NOT NULL AS is_trade_banned"""


def from_row(row: Any) -> Standing:
    """The standing in an undeclared row that starts with `COLUMNS`."""
    return Standing(*row[: len(Standing._fields)])

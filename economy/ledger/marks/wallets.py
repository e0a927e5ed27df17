"""Reading a player's wallet with its marks."""

from datetime import datetime
from typing import NamedTuple

from economy.base import clock
from economy.base.sql import Statement
from economy.catalog.models import WALLET
from economy.ledger.models import Balance


class _WalletRow(NamedTuple):
    """One for each portion of marks, or one without any."""

    available: int
    held: int
    debt: int
    ends_at: datetime | None
    repaid_debt: bool | None
    amount: int | None


_WALLET = Statement(
    "wallet_and_marks",
    f"""SELECT available, held, debt, ends_at, repaid_debt, amount
        FROM ledger_balance LEFT JOIN (
            SELECT ends_at, repaid_debt, sum(amount) AS amount FROM ledger_mark
            WHERE player_id = %(steamid)s AND ends_at > %(now)s GROUP BY 1, 2
        ) AS marks ON true
        WHERE player_id = %(steamid)s AND currency_id = {WALLET} ORDER BY ends_at""",
    row=_WalletRow,
)


class Portion(NamedTuple):
    ends_at: datetime
    amount: int


class Marked(NamedTuple):
    """The marks in force on one player's funds, which are their wallet and its hold together."""

    portions: list[Portion]  # in the order that they end and are spent
    unmarked: int
    repayment_ends_at: datetime | None  # until then, their items leave as a debtor's do

    @property
    def amount(self) -> int:
        return sum(portion.amount for portion in self.portions)

    @property
    def ends_at(self) -> datetime | None:
        return self.portions[-1].ends_at if self.portions else None

    def in_brief(self, most: int = 5) -> list[Portion]:
        """A busy seller has hundreds of portions, so the last one here stands for the rest."""
        first, rest = self.portions[: most - 1], self.portions[most - 1 :]
        return [*first, Portion(rest[-1].ends_at, sum(p.amount for p in rest))] if rest else first

    def lock_end(self, price: int) -> datetime | None:
        """Until when these marks would lock what is bought for `price`."""
        uncovered, end = price - self.unmarked, None
        for portion in self.portions:
            if uncovered > 0:
                uncovered, end = uncovered - portion.amount, portion.ends_at
        return end


def balance_and_marks(steamid: int) -> tuple[Balance, Marked]:
    """In one round trip. The balance is for reading only."""
    rows = _WALLET.run(steamid=steamid, now=clock.now())
    wallet = Balance(player_id=steamid, currency_id=WALLET)
    if rows:
        wallet.available, wallet.held, wallet.debt = rows[0][:3]
    portions = [
        Portion(row.ends_at, row.amount)
        for row in rows
        if row.ends_at and row.amount and not row.repaid_debt
    ]
    repayment_ends = (row.ends_at for row in rows if row.ends_at and row.repaid_debt)
    return wallet, Marked(
        portions,
        unmarked=wallet.available + wallet.held - sum(each.amount for each in portions),
        repayment_ends_at=max(repayment_ends, default=None),
    )


def marked(steamid: int) -> Marked:
    return balance_and_marks(steamid)[1]


def repayment_end_sql(steamid: str) -> str:
    """When the last mark ends that repaid the player's debt. It may have ended already."""
    return f"(SELECT max(ends_at) FROM ledger_mark WHERE player_id = {steamid} AND repaid_debt)"

"""What Steam asks for in either of its trade calls."""

from typing import NamedTuple

from economy.ledger.actors import STEAM
from economy.ledger.drafts import Draft
from economy.ledger.models import Kind

ROLLBACK = 102  # any other audit action is handled as a commit is


class TradeRequest(NamedTuple):
    owner: int  # who loses it, or who gets it
    contextid: int
    asset_id: int  # 0 for a currency
    currency_id: int  # 0 for an item
    amount: int
    action: int
    reference: int
    started_at: int = 0
    leave_original: bool = False
    is_market: bool = False

    @property
    def key(self) -> str:
        """Equal for a call and its repeats. The reference alone is shared by a whole trade."""
        return (
            f"{self.reference}:{self.action}:{self.owner}:{self.contextid}:"
            f"{self.asset_id}:{self.currency_id}:{self.leave_original:d}"
        )

    @property
    def is_undo(self) -> bool:
        return self.action == ROLLBACK or self.leave_original

    @property
    def is_rollback(self) -> bool:
        """Steam takes back what it delivered, and leaves no copy."""
        return self.action == ROLLBACK and not self.leave_original

    def draft(self, kind: Kind) -> Draft:
        details = {
            "audit_action": self.action,
            "trade_start_time": self.started_at,
            "is_market": self.is_market,
            "leave_original": self.leave_original,
        }
        return Draft(kind=kind, actor=STEAM, reference=str(self.reference), details=details)

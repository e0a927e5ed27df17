"""A refund calls Steam, so it has two halves: `run` in a transaction, and `carry_out` after it."""

from dataclasses import dataclass

from economy.store import orders, refunds
from marketplace.support.actions.base import PlayerAction, Warrant


@dataclass(frozen=True, kw_only=True)
class RefundOrder(PlayerAction):
    name = "refund"

    orderid: int

    def describe(self) -> str:
        return f"Refund order {self.orderid} to {self.player}"

    def run(self, warrant: Warrant) -> list[int]:
        order = orders.get_order(self.orderid)
        if not order.is_refundable:
            raise refunds.NotRefundable(f"{order} has no payment to refund")
        if order.refund_reason:
            raise refunds.RefundPending
        return []

    def carry_out(self, warrant: Warrant) -> None:
        refunds.refund_order(orderid=self.orderid, actor=warrant.actor, reason=warrant.reason)

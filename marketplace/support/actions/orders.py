"""Actions on a store order."""

from dataclasses import dataclass

from economy.store import orders, refunds, take_backs
from marketplace.support.actions.base import PlayerAction, Warrant


@dataclass(frozen=True, kw_only=True)
class OrderAction(PlayerAction):
    orderid: int


class RefundOrder(OrderAction):
    """It calls Steam, so it has two halves: `run` in a transaction, and `carry_out` after it."""

    name = "refund"

    def describe(self) -> str:
        return f"Refund order {self.orderid} to {self.player}"

    def run(self, warrant: Warrant) -> list[int]:
        order = orders.get_order(self.orderid)
        if not order.is_refundable:
            raise refunds.NotRefundable(f"{order} has no payment to refund")
        refunds.begin_refund(orderid=self.orderid, **warrant._asdict())
        return []

    def carry_out(self, warrant: Warrant) -> None:
        refunds.finish_refund(orderid=self.orderid, actor=warrant.actor, reason=warrant.reason)


class TakeBackOrder(OrderAction):
    name = "take_back"

    def describe(self) -> str:
        return f"Take back order {self.orderid} from {self.player}"

    def run(self, warrant: Warrant) -> list[int]:
        return take_backs.take_back(orderid=self.orderid, **warrant._asdict())

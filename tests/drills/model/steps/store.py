"""Paying through Steam, and each way in which the money can go back."""

from economy.store import reports
from tests.drills.model import promises
from tests.drills.model.steps.table import Table, step
from tests.support.store import ADDRESS, pack_id


class StoreSteps(Table):
    @step(2, lambda dice: (dice.player(), dice.choice([500, 1000])))
    def top_up(self, player, cents):
        return self._pay(player, pack_id(cents), 1, self.model.top_up, cents)

    @step(2, lambda dice: (dice.player(), dice.item(), dice.choice([1, 2, 4])))
    def purchase(self, player, item, units):
        return self._pay(player, self.ids[item], units, self.model.purchase, item, units)

    @step(1, lambda dice: (dice.order(),))
    def refund(self, order):
        """The player asks Steam, which allows it only if the goods are unused."""
        before = self.means()
        reply = self._refund_purchase(order, force=0)
        assert self.model.is_refundable(order) in (reply["success"], None), reply
        if reply["success"]:
            self._money_went_back(order, before)

    @step(1, lambda dice: (dice.order(),))
    def refund_at_desk(self, order):
        before = self.means()
        reply = self.at_desk(f"actions/refund/{order.real_id}/")
        assert reply["success"] == (not order.is_closed)
        if reply["success"]:
            order.is_paid = False
            self._money_went_back(order, before)

    @step(2, lambda dice: (dice.order(),))
    def charge_back(self, order):
        if order.is_paid:
            before, order.is_paid = self.means(), False
            self.steam.charge_back(order.real_id)
            reports.read_reports()
            self._money_went_back(order, before)

    @step(1, lambda dice: (dice.order(),))
    def take_back(self, order):
        """An agent takes the goods of a suspect order, whose chargeback may follow."""
        before, path = self.means(), f"actions/take_back/{order.real_id}/"
        assert self.at_desk(path)["success"] == (not order.is_reversed)
        self._remedied(order, before, ask_again=lambda: self.at_desk(path))

    def _pay(self, player, itemid, units, act, *arguments):
        buyer = {"steamid": self.ids[player], "language": "en"}
        cart = {"asset0": itemid, "quantity0": units, "currency": "USD", "ipaddress": ADDRESS}
        reply = started = self.doors.steam("StartWebAssetTransaction", **buyer, **cart)
        if started["success"]:
            self.steam.approve(started["txnid"])
            reply = self.doors.steam("FinalizeWebAssetTransaction", txnid=started["txnid"], **buyer)
        if order := self.expect(reply, act, player, *arguments):
            order.real_id = started["txnid"]
        return order

    def _money_went_back(self, order, before):
        order.is_closed = True
        self._remedied(order, before, ask_again=lambda: self._refund_purchase(order, force=1))

    def _remedied(self, order, before, *, ask_again):
        after = self.means()
        promises.an_order_costs_its_worth_once(order, after.since(before))
        ask_again()
        promises.a_repeat_changes_nothing(self.means().since(after))
        if not order.is_reversed:
            self.took_effect()
        self.model.take_back(order)

    def _refund_purchase(self, order, *, force):
        ids = {"steamid": self.ids[order.buyer], "orderid": order.real_id}
        return self.doors.steam("RefundPurchase", force=force, **ids)

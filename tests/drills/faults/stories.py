"""Short runs of operations. Each has an item type to itself, and all share a few players.

So the players' rows are fought over, and yet each operation leaves a trace that no other could.
"""

import random
from contextlib import suppress
from functools import partial

from tests.drills.faults.journal import Operation, Stopped
from tests.drills.faults.stage import INGOT, PACK, PACK_CENTS, STORE_PRICE
from tests.drills.faults.telling import Telling, at_once
from tests.support.doors import COMMIT, ROLLBACK

PLOTS = (
    *("haggle", "rush", "bid", "trade_on_steam", "craft"),
    *("refund", "launder", "dispute", "hijack", "regret"),
)


class Story(Telling):
    def tell(self, plots):
        plot = plots[self._item % len(plots)]
        with suppress(Stopped):
            getattr(self, plot)(self._grant(self._seller))
            self._journal.note_success(f"story: {plot}")

    def haggle(self, asset):
        self._list(self._seller, asset, price=1000, amount=2)
        offer = self._operation("offer", self._buyer)
        self._write(offer, self._buyer, "/offers/create", id=asset, price=900)
        read, token = partial(self._journal.ask, insists=True), self._stage.token(self._buyer)
        sent = read(lambda doors: doors.read(token, "/offers/my"))
        [offer_id] = [row["id"] for row in sent if row["item"]["assetId"] == asset]
        sale = self._sale(self._seller, self._buyer, 900)
        self._write(sale, self._seller, "/offers/accept", id=offer_id)
        return sale

    def regret(self, asset):
        undoing = {what: -change for what, change in self.haggle(asset).changes.items()}
        sale_id = self._stage.first_sale(self._item)
        operation = Operation((self._item, "rollback", self._seller), undoing)
        self._at_desk(operation, f"/admin/postings/{sale_id}/rollback/")

    def rush(self, asset):
        """One unit of the stack is for sale, and three want it."""
        self._list(self._seller, asset, price=500, amount=1)

        def buy(buyer):
            sale = self._sale(self._seller, buyer, 500)
            sale.may_be_refused = True
            with suppress(Stopped):
                self._write(sale, buyer, "/item/buy", id=asset, price=500)

        at_once(*(partial(buy, buyer) for buyer in self._buyers))

    def bid(self, asset):
        bid = self._operation("bid", self._buyer)
        self._write(bid, self._buyer, "/item/buyorder", itemid=self._item, value=700, amount=2)
        sale = self._sale(self._seller, self._buyer, 700)
        self._write(sale, self._seller, "/inventory/price", ids=asset, price=600, amount=1)
        self._write(
            self._operation("release", self._buyer),
            self._buyer,
            "/item/buyorder/remove",
            itemid=self._item,
        )

    def trade_on_steam(self, asset):
        asset = self._call_steam("TradeSetUnowned", self._seller, asset, COMMIT)
        ending = random.choice(["delivered", "cancelled", "rolled back"])
        if ending != "cancelled":
            asset = self._call_steam("TradeSetOwned", self._buyer, asset, COMMIT)
        if ending == "rolled back":
            asset = self._call_steam("TradeSetUnowned", self._buyer, asset, ROLLBACK)
        if ending != "delivered":
            self._call_steam("TradeSetOwned", self._seller, asset, ROLLBACK)

    def craft(self, asset):
        player = self._seller
        rows = self._game(
            self._operation("split", player), "SplitItemStack", itemid=asset, quantity=2
        )
        [part] = {row["itemid"] for row in rows} - {asset}
        ids = {"fromitemid": part, "destitemid": asset}
        self._game(self._operation("merge", player), "CombineItemStacks", quantity=1, **ids)
        craft = self._operation("exchange", player, units={player: -2})
        craft.changes[player, INGOT] = 1
        materials = {"materialsitemid[0]": asset, "materialsquantity[0]": 2}
        self._game(craft, "ExchangeItem", outputitemdefid=INGOT, **materials)
        self._consume(player, asset, 1)

    def refund(self, _):
        order, bought = self._purchase()
        self._meet_the_lock(self._buyer, bought)
        ids = {"steamid": self._buyer, "orderid": order["txnid"]}
        refund = self._operation("refund", self._buyer, units={self._buyer: -3})
        self._twice(refund, lambda doors: doors.steam("RefundPurchase", **ids), insists=True)

    def dispute(self, _):
        order, bought = self._purchase()
        self._consume(self._buyer, bought, 1)
        taken = {"units": {self._buyer: -2}, "cents": {self._buyer: -STORE_PRICE}}
        self._charge_back(self._operation("chargeback", self._buyer, **taken), order)

    def launder(self, asset):
        """A stolen card pays an accomplice, whose purchase must not be free to leave."""
        thief, accomplice = self._stage.newcomer(), self._stage.newcomer()
        top_up = Operation((0, "purchase", thief), {(thief, "cents"): PACK_CENTS})
        order, _ = self._pay(top_up, PACK, 1)
        self._journal.note_success("top-up")
        self._sell(accomplice, thief, self._grant(accomplice), price=400)
        _, bought = self._sell(self._seller, accomplice, asset, price=300)
        self._meet_the_lock(accomplice, bought)
        self._charge_back(
            Operation((0, "chargeback", thief), {(thief, "cents"): -PACK_CENTS}), order
        )

    def hijack(self, _):
        """Of three units, the thief keeps one, uses one and sells one."""
        victim, thief, bystander = self._stage.newcomer(), *self._buyers[:2]
        _, loot = self._sell(victim, thief, self._grant(victim), price=20, amount=3)
        self._consume(thief, loot, 1)
        self._sell(thief, bystander, loot, price=600)
        units = {victim: 3, thief: -1, bystander: -1}
        cents = {victim: -3 * 19, thief: 2 * 20 - 570, bystander: 600}
        unwinding = self._operation("rollback", victim, units=units, cents=cents)
        unwinding.further_traces = ((self._item, "rollback", thief),)
        theft = self._stage.first_sale(self._item)
        self._at_desk(unwinding, f"/admin/players/{victim}/hijack/unwind/?sale={theft}")

    def _purchase(self):
        purchase = self._operation("purchase", self._buyer, units={self._buyer: 3})
        order, paid = self._pay(purchase, self._item, 3)
        return order, paid["assets"][0]["assetid"]

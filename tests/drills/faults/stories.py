"""Short runs of operations. Each has an item type to itself, and all share a few players.

So the players' rows are fought over, and yet each operation leaves a trace that no other could.
"""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

from tests.drills.faults.journal import Operation, Stopped
from tests.support.doors import COMMIT, ROLLBACK

STACK = 6  # large enough that whatever is done twice finds the units for it


def at_once(*works):
    with ThreadPoolExecutor(len(works)) as pool:
        return [future.result() for future in [pool.submit(work) for work in works]]


class Story:
    def __init__(self, journal, item, tokens, find_sale):
        self._journal, self._item, self._tokens, self._find_sale = journal, item, tokens, find_sale
        self._seller, *self._buyers = random.sample(sorted(tokens), 4)
        self._buyer = self._buyers[0]
        self.late_repeats = []  # they arrive after what followed them

    def tell(self):
        plots = [self.haggle, self.rush, self.bid, self.trade_on_steam, self.consume]
        with suppress(Stopped):
            grant = self._operation("grant", self._seller, units={self._seller: STACK})
            rows = self._twice(
                grant,
                lambda doors: doors.grant(self._seller, self._item, STACK, requestid=self._item),
            )["items"]
            plots[self._item % len(plots)](rows[0]["itemid"])

    def haggle(self, asset):
        self._list(asset, price=1000, amount=2)
        offer = self._operation("offer", self._buyer)
        self._write(offer, self._buyer, "/offers/create", id=asset, price=900)
        read = partial(self._journal.ask, insists=True)
        sent = read(lambda doors: doors.read(self._tokens[self._buyer], "/offers/my"))
        [offer_id] = [row["id"] for row in sent if row["item"]["assetId"] == asset]
        sale = self._sale(self._buyer, 900)
        self._write(sale, self._seller, "/offers/accept", id=offer_id)
        if random.random() < 0.5:
            self._roll_back(sale)

    def rush(self, asset):
        """One unit of the stack is for sale, and three want it."""
        self._list(asset, price=500, amount=1)

        def buy(buyer):
            sale = self._sale(buyer, 500)
            sale.may_be_refused = True
            with suppress(Stopped):
                self._write(sale, buyer, "/item/buy", id=asset, price=500)

        at_once(*(partial(buy, buyer) for buyer in self._buyers))

    def bid(self, asset):
        bid = self._operation("bid", self._buyer)
        self._write(bid, self._buyer, "/item/buyorder", itemid=self._item, value=700, amount=2)
        sale = self._sale(self._buyer, 700)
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

    def consume(self, asset):
        fields = {"steamid": self._seller, "itemid": asset, "quantity": 2, "requestid": self._item}
        operation = self._operation("consume", self._seller, units={self._seller: -2})
        self._twice(operation, lambda doors: doors.game("ConsumeItem", **fields))

    def _list(self, asset, **terms):
        listing = self._operation("listing", self._seller)
        self._write(listing, self._seller, "/inventory/price", ids=asset, **terms)

    def _call_steam(self, method, owner, asset, action):
        time.sleep(random.choice([0, 0, 0, 0.1]))
        kind, units = ("from_steam", 2) if method == "TradeSetOwned" else ("to_steam", -2)
        operation = self._operation(kind, owner, units={owner: units})
        return self._twice(
            operation,
            lambda doors: doors.trade(method, owner, asset, self._item, amount=2, action=action),
            insists=True,
        )["new_assetid"]

    def _roll_back(self, sale):
        path = f"/admin/postings/{self._find_sale(self._item)}/rollback/"
        form = self._journal.ask(lambda doors: doors.open_form(path), insists=True)
        undoing = {what: -change for what, change in sale.changes.items()}
        self._journal.attempt(
            Operation((self._item, "rollback", self._seller), undoing),
            lambda doors: {"success": doors.send_form(form, reason="Drill")},
        )

    def _write(self, operation, player, path, **body):
        token, once = self._tokens[player], "-".join(map(str, operation.trace))
        self._twice(operation, lambda doors: doors.write(token, path, once=once, **body))

    def _twice(self, operation, send, *, insists=False):
        """Now and then the request is also sent alongside itself, or again much later."""
        attempt = partial(self._journal.attempt, operation, send, insists=insists)
        if insists and random.random() < 0.3:
            reply, twin = at_once(attempt, partial(self._journal.ask, send, insists=True))
            self._journal.repeat(operation, lambda _: twin, reply)
        else:
            reply = attempt()
        if random.random() < 0.3:
            self.late_repeats.append(partial(self._journal.repeat, operation, send, reply))
        return reply

    def _sale(self, buyer, price):
        cents = {buyer: -price, self._seller: price - price // 20}
        return self._operation("sale", buyer, units={buyer: 1, self._seller: -1}, cents=cents)

    def _operation(self, kind, player, units=None, cents=None):
        changes = {(each, self._item): change for each, change in (units or {}).items()}
        changes |= {(each, "cents"): change for each, change in (cents or {}).items()}
        return Operation((self._item, kind, player), changes)

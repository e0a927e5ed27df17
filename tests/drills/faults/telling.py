"""How a story sends its operations, and what it expects each to change."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from tests.drills.faults.journal import Operation, Stopped
from tests.drills.faults.stage import PLAYERS
from tests.support.doors import COMMIT

STACK = 6  # large enough that whatever is done twice finds the units for it


def at_once(*works):
    with ThreadPoolExecutor(len(works)) as pool:
        return [future.result() for future in [pool.submit(work) for work in works]]


class Telling:
    def __init__(self, journal, stage, item):
        self._journal, self._stage, self._item = journal, stage, item
        self._seller, *self._buyers = random.sample(PLAYERS, 4)
        self._buyer = self._buyers[0]
        self.late_repeats = []  # they arrive after what followed them

    def _grant(self, player):
        grant = self._operation("grant", player, units={player: STACK})
        rows = self._twice(
            grant, lambda doors: doors.grant(player, self._item, STACK, requestid=self._item)
        )["items"]
        return rows[0]["itemid"]

    def _game(self, operation, method, **fields):
        fields |= {"steamid": operation.trace[2], "requestid": self._stage.request_id()}
        return self._twice(operation, lambda doors: doors.game(method, **fields))["items"]

    def _consume(self, player, asset, quantity):
        operation = self._operation("consume", player, units={player: -quantity})
        self._game(operation, "ConsumeItem", itemid=asset, quantity=quantity)

    def _list(self, seller, asset, **terms):
        listing = self._operation("listing", seller)
        self._write(listing, seller, "/inventory/price", ids=asset, **terms)

    def _sell(self, seller, buyer, asset, *, price, amount=1):
        """Return the sale, and the buyer's new asset."""
        self._list(seller, asset, price=price, amount=amount)
        sale = self._sale(seller, buyer, price, amount)
        self._write(sale, buyer, "/item/buy", id=asset, price=price, amount=amount)
        return sale, self._stage.newest_asset(buyer, self._item)

    def _call_steam(self, method, owner, asset, action):
        time.sleep(random.choice([0, 0, 0, 0.1]))
        kind, units = ("from_steam", 2) if method == "TradeSetOwned" else ("to_steam", -2)
        operation = self._operation(kind, owner, units={owner: units})
        return self._twice(
            operation,
            lambda doors: doors.trade(method, owner, asset, self._item, amount=2, action=action),
            insists=True,
        )["new_assetid"]

    def _meet_the_lock(self, owner, asset):
        self._journal.attempt_in_vain(
            self._operation("to_steam", owner, units={owner: -1}),
            lambda doors: doors.trade("TradeSetUnowned", owner, asset, self._item, action=COMMIT),
        )

    def _at_desk(self, operation, path):
        form = self._journal.ask(lambda doors: doors.open_form(path), insists=True)
        self._journal.attempt(
            operation, lambda doors: {"success": doors.send_form(form, reason="Drill")}
        )

    def _pay(self, operation, itemid, quantity):
        """Return Steam's reply to the start of the order, and to its end."""
        buyer = {"steamid": operation.trace[2], "language": "en"}
        cart = {"asset0": itemid, "quantity0": quantity, "currency": "USD", "ipaddress": "::1"}

        def start(doors):
            return doors.steam("StartWebAssetTransaction", **buyer, **cart)

        def finalize(doors):
            return doors.steam("FinalizeWebAssetTransaction", txnid=order["txnid"], **buyer)

        with self._stage.till:
            order = self._journal.ask(start, insists=True)
            if not order["success"]:
                self._journal.count("orders that could not be started")
                raise Stopped
            self._at_steam(order, "approve")
            paid = self._journal.attempt(operation, finalize, insists=True)
        self._journal.repeat(operation, finalize, paid)
        return order, paid

    def _charge_back(self, operation, order):
        self._journal.attempt(
            operation, lambda _: {"success": self._at_steam(order, "charge-back")}, insists=True
        )

    def _at_steam(self, order, verb):
        """The player, or their bank, on the stand-in's pages."""
        page = "/stand-in/" + order["url"].partition("/stand-in/")[2]

        def send(doors):
            _, hidden = doors.open_form(page)
            hidden.setdefault("csrfmiddlewaretoken", doors.client.cookies["csrftoken"])
            return doors.send_form((page.replace("approve", verb), hidden), approve="") or None

        return self._journal.ask(send, insists=True)

    def _write(self, operation, player, path, **body):
        token, once = self._stage.token(player), "-".join(map(str, operation.trace))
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

    def _sale(self, seller, buyer, price, units=1):
        cents = {buyer: -price * units, seller: (price - price // 20) * units}
        return self._operation("sale", buyer, units={buyer: units, seller: -units}, cents=cents)

    def _operation(self, kind, player, units=None, cents=None):
        changes = {(each, self._item): change for each, change in (units or {}).items()}
        changes |= {(each, "cents"): change for each, change in (cents or {}).items()}
        return Operation((self._item, kind, player), changes)

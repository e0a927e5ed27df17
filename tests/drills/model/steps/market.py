"""Through the trading API."""

from functools import partial

from tests.drills.model import market_promises
from tests.drills.model.rules.market import Bid
from tests.drills.model.rules.world import HOUR
from tests.drills.model.steps.table import LONGEST_RUN, Table, step


class MarketSteps(Table):
    @step(10, lambda dice: dice.some_to_sell())
    def sell(self, player, stack, units, price):
        self._list(player, stack, units, price)

    def _list(self, player, stack, units, price):
        body = {"ids": stack.real_id, "price": price, "amount": units}
        bids = self.model.bids()
        judge = partial(market_promises.bids_buy_only_what_fits, bids) if bids else None
        terms = stack, price, units
        self._ask(player, "/inventory/price", body, self.model.sell, *terms, judge=judge)

    @step(1, lambda dice: dice.own_listing())
    def unlist(self, player, stack):
        self._ask(player, "/inventory/unlist", {"ids": stack.real_id}, self.model.unlist, stack)

    @step(12, lambda dice: dice.purchase_of_a_listing())
    def buy(self, player, stack, units, price):
        body = {"id": stack.real_id, "price": price, "amount": units}
        sale = self._ask(player, "/item/buy", body, self.model.buy, stack, price, units)
        self.outcomes["marked credit was spent"] += bool(sale and sale.marks_paid)
        self.outcomes["a sale was held"] += bool(sale and sale.is_held)
        return sale

    @step(3, lambda dice: dice.new_bid())
    def bid(self, player, item, units, price, *tags):
        body = {"itemid": self.ids[item], "value": price, "amount": units, "tags": tags}
        bid = Bid(player, item, price, units, frozenset(tags))
        judge = partial(market_promises.a_new_bid_buys_all_that_fits, bid, self.model.listings())
        terms = item, price, units, *tags
        self._ask(player, "/item/buyorder", body, self.model.bid, *terms, judge=judge)

    @step(1, lambda dice: dice.own_bid())
    def cancel_bid(self, player, item):
        body = {"itemid": self.ids[item]}
        self._ask(player, "/item/buyorder/remove", body, self.model.cancel_bid, item)

    @step(6, lambda dice: dice.offer_on_a_listing())
    def offer(self, player, stack, price):
        body = {"id": stack.real_id, "price": price}
        return self._ask(player, "/offers/create", body, self.model.offer, stack, price)

    @step(3, lambda dice: dice.offer_and_its("seller"))
    def accept(self, player, offer):
        return self._ask(player, "/offers/accept", {"id": offer.real_id}, self.model.accept, offer)

    @step(1, lambda dice: dice.offer_and_its("seller"))
    def decline(self, player, offer):
        self._ask(player, "/offers/decline", {"id": offer.real_id}, self.model.decline, offer)

    @step(1, lambda dice: dice.offer_and_its("buyer"))
    def withdraw(self, player, offer):
        self._ask(player, "/offers/remove", {"id": offer.real_id}, self.model.withdraw, offer)

    @step(4, lambda dice: (dice.choice([4, 7, 12]),))
    def wait(self, hours):
        """Nobody reads meanwhile, so the next step meets offers that are due but not swept."""
        if self.model.now < LONGEST_RUN.total_seconds():
            self.pass_time(hours * HOUR)
            self.is_unwatched = True
            self.took_effect()

    def _ask(self, player, path, body, act, *arguments, judge=None):
        before = judge and self.means()
        reply = self.doors.write(self.tokens[player], path, **body)
        if judge:
            judge(reply["success"], self.means().since(before))
        if player in self.model.frozen:
            assert not reply["success"]
            return None
        return self.expect(reply, act, player, *arguments)

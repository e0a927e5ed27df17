"""Top-ups and purchases, and taking them back after a refund or a chargeback."""

from dataclasses import dataclass

from tests.drills.model.rules.market import Sale
from tests.drills.model.rules.rollbacks import Rollbacks
from tests.drills.model.rules.world import GEM, LOCK, ORE, Deal, Share, Stack, Unit, require

STORE_PRICES = {ORE: 100, GEM: 300}


@dataclass(eq=False, repr=False, kw_only=True)
class Order(Deal):
    """With no item, it is a top-up of `price`."""

    locked_until: int
    delivered: Stack | None = None
    payments_before: int = 0
    is_untouched: bool = True
    is_paid: bool = True  # as far as Steam's bank knows
    is_closed: bool = False  # by a refund or a chargeback


class Store(Rollbacks):
    def top_up(self, player, cents):
        require(player not in self.frozen)
        order = self.add(Order(buyer=player, price=cents, locked_until=self.now + LOCK))
        wallet = self.wallets[player]
        wallet.receive(cents, {order.locked_until: cents})
        order.payments_before = len(wallet.lows)
        wallet.lows.append(wallet.worth)
        return order

    def purchase(self, player, item, quantity):
        require(player not in self.frozen)
        units, until = [Unit() for _ in range(quantity)], self.now + LOCK
        stack = self.put(units, Stack(player, item, locked_until=until))
        terms = {"buyer": player, "item": item, "price": STORE_PRICES[item]}
        shares = [*map(Share, units)]
        return self.add(Order(**terms, shares=shares, locked_until=until, delivered=stack))

    def is_refundable(self, order):
        """None where the design is silent: the goods were taken, or are back from a journey."""
        if order.is_reversed:
            return order.is_closed or None
        if order.item is None:
            return min(self.wallets[order.buyer].lows[order.payments_before :]) >= order.price
        if not all(order.buyer in (unit.holder, unit.removed_from) for unit in order.units):
            return False
        return order.is_untouched or None

    def note_touched_orders(self):
        for order in self.every(Order):
            for unit in order.units:
                order.is_untouched &= unit.holder == order.buyer and unit.stack.paint is None

    def take_back(self, order):
        """Whichever door asks, and however often, it happens once."""
        if order.is_reversed:
            return
        order.is_reversed = True
        if order.item is None:
            self.reclaim(order.buyer, order.price, {order.locked_until: order.price})
            return
        lost = 0
        for share in order.shares:
            unit = share.unit
            if unit.holder == order.buyer:
                self.take([unit])
            elif unit.removed_from == order.buyer:
                unit.removed_from = None
            elif self.is_waiting(unit, order.buyer):
                share.is_owed = True
            else:
                lost += 1
        self.reclaim(order.buyer, order.price * lost)

    def charge_for_delivered(self, sender):
        """Goods that were taken back while in escrow cost their worth if they go elsewhere."""
        for deal, share in self.owed_by(sender):
            if not isinstance(deal, Sale) and not self.is_waiting(share.unit, sender):
                share.is_owed = False
                self.reclaim(sender, deal.price)

    def trade(self, listing, buyer, price, quantity):
        sale = super().trade(listing, buyer, price, quantity)
        top_ups = (each for each in self.every(Order) if each.buyer == buyer and not each.item)
        if any(each.locked_until > self.now for each in top_ups):
            self.lock(sale.bought, self.now + LOCK)
        return sale

    def is_waiting(self, unit, sender):
        return unit.stack is not None and unit.stack.sender == sender

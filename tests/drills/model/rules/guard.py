"""The price guard. Three players cannot move a price that five pairs of strangers have set."""

from collections import Counter

from tests.drills.model.rules.market import Market
from tests.drills.model.rules.world import HOUR, LOCK, require

FACTOR, LEAST_CENTS_OFF, ADDED_UP_FOR = 3, 200, 24 * HOUR


class Guard(Market):
    def __init__(self):
        super().__init__()
        self.usual_prices = {}
        self._let_pass = []  # far off by too little to hold: the sale, its time and the cents

    def set_usual_price(self, item, price):
        require(item not in self.usual_prices and not any(b.item == item for b in self.bids()))
        self.usual_prices[item] = price

    def hold(self, sale):
        usual = self.usual_prices.get(sale.item)
        if not usual or (usual <= sale.price * FACTOR and sale.price <= usual * FACTOR):
            return
        off = abs(sale.price - usual) * sale.quantity
        if off + self._cents_let_pass(sale) < LEAST_CENTS_OFF:
            self._let_pass.append((sale, self.now, off))
            return
        sale.is_held = True
        if sale.price < usual:
            self.lock(sale.bought, self.now + LOCK)
        else:
            sale.marks_received = Counter({self.now + LOCK: sale.proceeds})

    def _cents_let_pass(self, sale):
        """Selling in small parts gains nothing."""
        return sum(
            cents
            for earlier, at, cents in self._let_pass
            if (earlier.seller, earlier.buyer) == (sale.seller, sale.buyer)
            and not earlier.is_reversed
            and self.now - at < ADDED_UP_FOR
        )

"""Recalling a grant that should never have been made."""

from collections import Counter
from dataclasses import dataclass

from tests.drills.model.rules.market import fee_on
from tests.drills.model.rules.store import Store
from tests.drills.model.rules.wallets import first_of
from tests.drills.model.rules.world import Deal, Share

WORTH = 150  # of a unit that is gone, unless it was sold for more


@dataclass(eq=False, repr=False, kw_only=True)
class Grant(Deal):
    """Its `buyer` is whoever received it."""

    at: int


class Recalls(Store):
    def grant(self, player, item, quantity, *tags):
        stack = super().grant(player, item, quantity, *tags)
        shares = [*map(Share, stack.units[-quantity:])]
        self.add(Grant(buyer=player, item=item, price=WORTH, shares=shares, at=self.now))
        return stack

    def sales_of(self, unit):
        return [sale for sale in self.standing_sales() if unit in sale.units]

    def recall(self, grant):
        grant.is_reversed, charge, held, sold = True, 0, [], []
        for share in grant.shares:
            unit, sales = share.unit, self.sales_of(share.unit)
            if sales and unit.holder == sales[-1].buyer and not unit.has_changed_hands_on_steam:
                sold += self.take([unit])
            elif unit.holder == grant.buyer:
                held += self.take([unit])
            elif unit.removed_from:
                unit.removed_from = None
            elif self.is_waiting(unit, grant.buyer):
                share.is_owed = True
            else:
                charge += max(WORTH, sales[0].price if sales else 0)
        for unit in held + sold:
            unit.is_recalled = True
        for sale in self.standing_sales():
            if shares := [share for share in sale.shares if share.unit in sold]:
                self._unwind(sale, shares)
        self.reclaim(grant.buyer, charge)

    def _unwind(self, sale, shares):
        """The other units of the sale stay sold."""
        proceeds = (sale.price - fee_on(sale.price)) * len(shares)
        marked = first_of(Counter(sale.marks_received), proceeds, latest=True)
        sale.marks_received -= marked
        self.reclaim(sale.seller, proceeds, marked)
        self.refund(sale, len(shares))
        sale.shares = [share for share in sale.shares if share not in shares]
        sale.units_recalled += len(shares)
        sale.is_reversed = not sale.shares

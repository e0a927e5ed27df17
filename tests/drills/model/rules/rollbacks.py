"""Rolling sales back unit by unit, and collecting what is owed."""

from collections import defaultdict

from tests.drills.model.rules.market import Market, Sale
from tests.drills.model.rules.wallets import first_of
from tests.drills.model.rules.world import Deal, Stack, Unit


class Rollbacks(Market):
    def standing_sales(self):
        return [sale for sale in self.every(Sale) if not sale.is_reversed]

    def owed_by(self, player):
        deals = (deal for deal in self.every(Deal) if deal.buyer == player)
        return [(deal, share) for deal in deals for share in deal.shares if share.is_owed]

    def roll_back(self, sales, victim):
        """Newest first. What this brings to a player who owes it is then collected."""
        stacks_before = self.every(Stack)
        for sale in sorted(sales, key=lambda sale: -sale.turn):
            self._reverse(sale, is_buyer_the_victim=sale.buyer == victim)
        self.collect(self.every(Stack)[len(stacks_before) :])

    def collect(self, arrivals):
        """Buying a unit again is no arrival: its buyer has paid for it afresh."""
        for stack in arrivals:
            for deal, share in self.owed_by(stack.owner):
                if share.unit.stack is stack:
                    self.take([share.unit])
                    share.is_owed = False
                    if isinstance(deal, Sale) and not deal.is_refunded:
                        self.refund(deal, 1)

    def note_given_back(self, units, player, *, sold_after=0):
        for sale in self.standing_sales():
            if sale.seller == player and sale.turn > sold_after:
                for share in sale.shares:
                    share.was_given_back |= share.unit in units

    def copy(self, deal, units, stack):
        """To every earlier deal, the copy is the unit from here on."""
        copies = {
            unit: Unit(unit.tags, is_copy=True, marked_until=unit.marked_until) for unit in units
        }
        for earlier in self.every(Deal):
            for share in earlier.shares if earlier.turn < deal.turn else ():
                share.unit = copies.get(share.unit, share.unit)
        return self.put(list(copies.values()), stack) if copies else None

    def reclaim(self, player, cents, marked=()):
        if self.wallets[player].balance < cents:
            self.end_bids(player)
        self.wallets[player].give_back(cents, marked)

    def _reverse(self, sale, *, is_buyer_the_victim):
        returning, lost = defaultdict(list), []
        for share in sale.shares:
            unit = share.unit
            if unit.holder == sale.buyer:
                returning[unit.stack].append(unit)
            elif not (share.was_given_back or unit.is_recalled):
                lost.append(unit)
                if unit.removed_from == sale.buyer:
                    unit.removed_from = None  # which counts as collected
                else:
                    share.is_owed = True
        sale.is_reversed, sale.is_refunded = True, is_buyer_the_victim

        # They are the seller's as they were sold, which was unlocked.
        restored = []
        for units in returning.values():
            restored += self.put(self.take(units), Stack(sale.seller, sale.item, sale.paint)).units
            self.note_given_back(units, sale.seller, sold_after=sale.turn)
        if copies := self.copy(sale, lost, Stack(sale.seller, sale.item, sale.paint)):
            restored += copies.units
        for unit in restored:
            unit.marked_until = 0

        self.reclaim(sale.seller, sale.proceeds, sale.marks_received)
        away = sum(share.is_owed for share in sale.shares)
        self.refund(sale, sale.quantity if is_buyer_the_victim else sale.quantity - away)

    def refund(self, sale, quantity):
        """What was paid marked comes back marked, or a rollback would wash it."""
        cents, wallet = sale.price * quantity, self.wallets[sale.buyer]
        marked = first_of(wallet.in_force(sale.marks_paid), cents, latest=True)
        sale.marks_paid -= marked
        wallet.receive(cents, marked)

"""Chooses a step's arguments: mostly ones that can work, and now and then ones that must not."""

from random import Random

from tests.drills.model.rules.offers import ACTIVE, Offer
from tests.drills.model.rules.recalls import Grant
from tests.drills.model.rules.store import Order
from tests.drills.model.rules.support import Removal
from tests.drills.model.rules.world import ESCROW, GEM, ORE, PLAYERS, TAGS, Stack


class NothingToChoose(Exception):
    pass


class Dice(Random):
    def __init__(self, seed, model):
        super().__init__(seed)
        self.model = model
        self._tag_odds = 0.15 if seed % 2 else 0.45  # unlike stacks cannot merge

    def slips(self):
        return self.random() < 0.07

    def pick(self, choices):
        """The newest are likeliest, so that one unit has a long story."""
        if not choices:
            raise NothingToChoose
        return choices[-1 - int(self.expovariate(0.4)) % len(choices)]

    def player(self, *, but=None):
        return self.choice([each for each in PLAYERS if each != but or self.slips()])

    def acting_for(self, player):
        return self.player(but=player) if self.slips() else player

    def item(self):
        return self.choice([ORE, ORE, ORE, GEM])

    def tags(self):
        return [tag for tag in TAGS if self.random() < self._tag_odds]

    def price(self):
        return self.choice([1, 2, 39, 40, 100, 100, 250, 400, 900])

    def up_to(self, units):
        if self.slips() or not units:
            return units + 1
        return self.choice([units, self.randint(1, units)])

    def some_of_a_stack(self):
        seen = [each for each in self.model.every(Stack) if each.real_id and each.owner != ESCROW]
        stack = self.pick([each for each in seen if each.units or self.slips()])
        return self.acting_for(stack.owner), stack, self.up_to(stack.quantity)

    def some_to_sell(self):
        stacks = [each for player in PLAYERS for each in self.model.held_by(player)]
        free = [each for each in stacks if not self.model.is_locked(each) or self.slips()]
        stack = self.pick(sorted(free, key=lambda each: each.turn))
        return self.acting_for(stack.owner), stack, self.up_to(stack.quantity), self.price()

    def two_stacks(self):
        player, stack, units = self.some_of_a_stack()
        others = [each for each in self.model.held_by(stack.owner) if each is not stack]
        alike = [each for each in others if each.item == stack.item or self.slips()]
        return player, stack, self.pick(alike), units

    def some_in_escrow(self):
        stack = self.pick(self.model.held_by(ESCROW))
        return stack, self.up_to(stack.quantity)

    def own_listing(self):
        listing = self.pick(self.model.listings())
        return self.acting_for(listing.player), listing.stack

    def purchase_of_a_listing(self):
        listing = self.pick(self.model.listings())
        seen = max(1, listing.price + self.choice([0, 0, 0, 0, 0, 5, -1]))
        return self.player(but=listing.player), listing.stack, self.up_to(listing.quantity), seen

    def offer_on_a_listing(self):
        listing = self.pick(self.model.listings())
        price = listing.price * self.choice([0, 50, 90, 100, 110]) // 100
        return self.player(but=listing.player), listing.stack, price

    def new_bid(self):
        return self.player(), self.item(), self.choice([1, 2, 3]), self.price(), *self.tags()

    def own_bid(self):
        bid = self.pick(self.model.bids())
        return self.acting_for(bid.player), bid.item

    def offer_and_its(self, side):
        offers = self.model.every(Offer)
        offer = self.pick([each for each in offers if each.status == ACTIVE or self.slips()])
        return self.acting_for(offer.buyer if side == "buyer" else offer.listing.player), offer

    def order(self):
        orders = self.model.every(Order)
        return self.pick([each for each in orders if not each.is_reversed or self.random() < 0.3])

    def grant(self):
        return self.pick([each for each in self.model.every(Grant) if not each.is_reversed][::-1])

    def removal(self):
        return self.pick(self.model.every(Removal))

    def sale(self):
        """Mostly one whose units have moved on."""
        sales = self.model.standing_sales()
        moved = [each for each in sales if each.units != each.bought.units]
        return self.pick(sales if self.random() < 0.2 else moved)

    def hijack(self):
        sale = self.sale()
        victim = self.choice([sale.seller, sale.seller, sale.buyer])
        theirs = [s for s in self.model.standing_sales() if victim in (s.seller, s.buyer)]
        return victim, *(each for each in theirs if each is sale or self.random() < 0.4)

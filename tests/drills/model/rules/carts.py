"""Carts. One reserves nothing, and remembers the price that its player saw."""

from collections import defaultdict
from typing import NamedTuple

from tests.drills.model.rules.market import Listing, Market
from tests.drills.model.rules.pauses import MARKET
from tests.drills.model.rules.world import require


class Line(NamedTuple):
    listing: Listing
    price: int
    quantity: int


class Carts(Market):
    def __init__(self):
        super().__init__()
        self.carts = defaultdict(dict)  # each player's lines by stack, oldest first

    def lines_for(self, player, stacks):
        return [line for stack, line in self.carts[player].items() if stack in stacks]

    def add_to_cart(self, player, stack, quantity):
        listing = self.listing_of(stack)
        require(listing and listing.player != player and quantity <= listing.quantity)
        require(not self._line_of(player, listing))
        self._put(player, listing, quantity)

    def add_cheapest(self, player, item, quantity):
        """A line whose price has risen is left as it was seen."""
        chosen = {}
        for listing in sorted(self.listings(), key=lambda each: (each.price, each.turn)):
            line = self._line_of(player, listing) or Line(listing, listing.price, 0)
            if listing.item == item and listing.player != player and listing.price <= line.price:
                more = min(quantity, listing.quantity - line.quantity)
                if more > 0:
                    chosen[listing], quantity = line.quantity + more, quantity - more
        require(not quantity)
        for listing, units in chosen.items():
            self._put(player, listing, units)

    def check_out(self, player, *stacks):
        lines = self.lines_for(player, stacks)
        require(len(lines) == len(stacks))
        self.require_unpaused(MARKET, *(stack.item for stack in stacks))
        for listing, price, quantity in lines:
            require(listing.price <= price and quantity <= listing.quantity)
        cost = sum(line.listing.price * line.quantity for line in lines)
        require(cost <= self.wallets[player].balance)
        for stack in stacks:
            del self.carts[player][stack]
        return [self.trade(each, player, each.price, quantity) for each, _, quantity in lines]

    def _line_of(self, player, listing):
        line = self.carts[player].get(listing.stack)
        return line if line and line.listing is listing else None

    def _put(self, player, listing, quantity):
        """It takes the place of a line for an earlier listing of the same stack."""
        if not self._line_of(player, listing):
            self.carts[player].pop(listing.stack, None)
        self.carts[player][listing.stack] = Line(listing, listing.price, quantity)

"""Listings, buy orders and the sales that they lead to."""

from collections import Counter
from dataclasses import dataclass, field

from tests.drills.model.rules.world import LOCK, Deal, Share, Stack, Thing, World, require


def fee_on(price):
    return max(1, price * 5 // 100) if price >= 2 else 0


@dataclass(eq=False, repr=False)
class Bid(Thing):
    player: str
    item: str
    price: int
    quantity: int
    tags: frozenset  # that a copy must have

    def fits(self, listing):
        return self.item == listing.item and self.tags <= listing.stack.tags


@dataclass(eq=False, repr=False)
class Listing(Thing):
    player: str
    item: str
    price: int
    quantity: int
    stack: Stack


@dataclass(eq=False, repr=False, kw_only=True)
class Sale(Deal):
    paint: int | None
    bought: Stack
    marks_paid: Counter = field(default_factory=Counter)  # and not yet refunded
    marks_received: Counter = field(default_factory=Counter)
    is_refunded: bool = False  # in full, to a buyer who was the victim
    is_held: bool = False  # by the price guard
    units_recalled: int = 0  # and no longer among its shares

    @property
    def proceeds(self):
        return (self.price - fee_on(self.price)) * self.quantity


class Market(World):
    def listings(self):
        return [each for each in self.every(Listing) if each.quantity]

    def bids(self):
        return [each for each in self.every(Bid) if each.quantity]

    def listing_of(self, stack):
        return next((each for each in self.listings() if each.stack is stack), None)

    def sell(self, player, stack, price, quantity):
        self.require_usable(player, stack, quantity)
        require(not self.is_locked(stack))
        listing = self.listing_of(stack)
        if listing is None:
            listing = self.add(Listing(player, stack.item, price, quantity, stack))
        elif price != listing.price or quantity > listing.quantity:
            listing.turn = next(self.turns)
        listing.price, listing.quantity = price, quantity
        for bid in sorted(self.bids(), key=lambda bid: (-bid.price, bid.turn)):
            self._fill(listing, bid, bid.price)

    def unlist(self, player, stack):
        self.require_usable(player, stack, 1)
        self.stack_changed(stack)

    def buy(self, player, stack, price, quantity):
        listing = self.listing_of(stack)
        require(player not in self.frozen and listing and listing.player != player)
        require(listing.price <= price and quantity <= listing.quantity)
        require(listing.price * quantity <= self.wallets[player].balance)
        return self.trade(listing, player, listing.price, quantity)

    def bid(self, player, item, price, quantity, *tags):
        require(player not in self.frozen and price * quantity <= self.wallets[player].balance)
        require(not any((bid.player, bid.item) == (player, item) for bid in self.bids()))
        bid = self.add(Bid(player, item, price, quantity, frozenset(tags)))
        self.wallets[player].held += price * quantity
        for listing in sorted(self.listings(), key=lambda each: (each.price, each.turn)):
            self._fill(listing, bid, listing.price)

    def cancel_bid(self, player, item):
        own = [bid for bid in self.bids() if (bid.player, bid.item) == (player, item)]
        require(own)
        self._release(own[0], own[0].quantity)

    def end_bids(self, player):
        for bid in self.bids():
            if bid.player == player:
                self._release(bid, bid.quantity)

    def trade(self, listing, buyer, price, quantity):
        """Every sale is made here, whichever way the buyer came."""
        listing.quantity -= quantity
        units = self.take_oldest(listing.stack, quantity)
        bought = self.put(units, Stack(buyer, listing.item, listing.stack.paint))
        terms = {"seller": listing.player, "buyer": buyer, "item": listing.item, "price": price}
        sale = Sale(**terms, shares=[*map(Share, units)], paint=bought.paint, bought=bought)
        payer, payee = self.wallets[buyer], self.wallets[listing.player]
        self.lock(bought, self.now + LOCK if payee.debt else payee.repaid_until)

        # Were the fee paid from marked credit first, fees would wash marks off.
        on_the_fee = payer.spend(fee_on(price) * quantity)
        sale.marks_received = payer.spend(sale.proceeds)
        sale.marks_paid = on_the_fee + sale.marks_received
        self.hold(sale)
        payee.receive(sale.proceeds, sale.marks_received)
        for unit in units:
            unit.marked_until = max(sale.marks_paid, default=0)
            self.lock(bought, unit.marked_until)
        return self.add(sale)

    def hold(self, sale):
        """For the guard to extend. The seller has not been paid yet."""

    def stack_shrank(self, stack):
        if listing := self.listing_of(stack):
            listing.quantity = min(listing.quantity, stack.quantity)

    def stack_changed(self, stack):
        """What was listed is what is sold."""
        if listing := self.listing_of(stack):
            listing.quantity = 0

    def _fill(self, listing, bid, price):
        is_match = bid.fits(listing) and listing.price <= bid.price
        quantity = min(listing.quantity, bid.quantity)
        if is_match and listing.player != bid.player and quantity:
            self._release(bid, quantity)
            self.trade(listing, bid.player, price, quantity)

    def _release(self, bid, quantity):
        bid.quantity -= quantity
        self.wallets[bid.player].held -= bid.price * quantity

"""The rules of the economy again, in memory, sharing no code with the product.

A method that the product must refuse raises `Refused` before it changes anything.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import count

ESCROW = "escrow"
OFFER_TTL, MOST_OFFERS = 86_400, 3
ACTIVE, ACCEPTED, DECLINED, REMOVED, NO_FUNDS, EXPIRED, NO_ITEM = 0, 1, 2, 3, -1, -2, -3


class Refused(Exception):
    pass


def require(condition):
    if not condition:
        raise Refused


def fee_on(price):
    return max(1, price * 5 // 100) if price >= 2 else 0


@dataclass(eq=False)
class Stack:
    owner: object
    item: int
    quantity: int
    is_granted: bool = False
    lost_units: bool = False
    real_id: str | None = None  # what the product calls it, once seen


@dataclass(eq=False)
class Order:
    """A listing, which has a stack, or a bid, which has none."""

    player: int
    item: int
    price: int
    quantity: int
    turn: int
    stack: Stack | None = None


@dataclass(eq=False)
class Offer:
    buyer: int
    listing: Order
    price: int
    expires_at: int
    status: int = ACTIVE
    real_id: int | None = None


@dataclass(eq=False)
class Sale:
    seller: int
    buyer: int
    item: int
    price: int
    quantity: int
    sold: Stack
    bought: Stack
    is_reversed: bool = False


@dataclass
class Economy:
    now: int = 0
    net: Counter = field(default_factory=Counter)  # below zero, it is a debt
    frozen: set = field(default_factory=set)
    stacks: list = field(default_factory=list)
    orders: list = field(default_factory=list)
    offers: list = field(default_factory=list)
    sales: list = field(default_factory=list)
    _turns: count = field(default_factory=count)

    def balance(self, player):
        return max(0, self.net[player])

    def held_by(self, player):
        return [stack for stack in self.stacks if stack.owner == player and stack.quantity]

    def listings(self):
        return [order for order in self.orders if order.stack and order.quantity]

    def bids(self):
        return [order for order in self.orders if not order.stack and order.quantity]

    def standing_sales(self):
        return [sale for sale in self.sales if not sale.is_reversed]

    def listing_of(self, stack):
        return next((each for each in self.listings() if each.stack is stack), None)

    # Game servers

    def grant(self, player, item, quantity):
        """Every item auto-stacks, but never onto what was bought or traded."""
        granted = (each for each in self.held_by(player) if each.item == item and each.is_granted)
        stack = next(granted, None) or self._create(player, item, 0)
        stack.quantity, stack.is_granted = stack.quantity + quantity, True

    def consume(self, player, stack, quantity):
        self._require_usable(player, stack, quantity)
        self._take(stack, quantity)
        stack.lost_units = True

    def split(self, player, stack, quantity):
        require(stack.owner == player and stack.quantity > quantity)
        self._move(stack, player, quantity).is_granted = stack.is_granted

    # Steam

    def set_unowned(self, player, stack, quantity):
        self._require_usable(player, stack, quantity)
        require(self.net[player] >= 0)
        stack.lost_units = True
        return self._move(stack, ESCROW, quantity)

    def set_owned(self, player, stack, quantity):
        require(stack.owner == ESCROW and stack.quantity >= quantity)
        return self._move(stack, player, quantity)

    # The market

    def sell(self, player, stack, price, quantity):
        self._require_usable(player, stack, quantity)
        listing = self.listing_of(stack)
        if listing is None:
            listing = Order(player, stack.item, price, quantity, next(self._turns), stack)
            self.orders.append(listing)
        elif price != listing.price or quantity > listing.quantity:
            listing.turn = next(self._turns)
        listing.price, listing.quantity = price, quantity
        for bid in sorted(self.bids(), key=lambda bid: (-bid.price, bid.turn)):
            if self._cross(listing, bid):
                self._fill(listing, bid, bid.price)

    def unlist(self, player, stack):
        self._require_usable(player, stack, 1)
        if listing := self.listing_of(stack):
            listing.quantity = 0

    def buy(self, player, stack, price, quantity):
        listing = self.listing_of(stack)
        require(player not in self.frozen and listing and listing.player != player)
        require(listing.price <= price and quantity <= listing.quantity)
        require(listing.price * quantity <= self.balance(player))
        self._trade(listing, player, listing.price, quantity)

    def bid(self, player, item, price, quantity):
        require(player not in self.frozen and price * quantity <= self.balance(player))
        require(not any((bid.player, bid.item) == (player, item) for bid in self.bids()))
        bid = Order(player, item, price, quantity, next(self._turns))
        self.orders.append(bid)
        self.net[player] -= price * quantity
        for listing in sorted(self.listings(), key=lambda each: (each.price, each.turn)):
            if self._cross(listing, bid):
                self._fill(listing, bid, listing.price)

    def cancel_bid(self, player, item):
        own = [bid for bid in self.bids() if (bid.player, bid.item) == (player, item)]
        require(own)
        self._release(own[0], own[0].quantity)

    def offer(self, player, stack, price):
        listing = self.listing_of(stack)
        own = [each for each in self.offers if each.buyer == player and self._is_open(each)]
        require(player not in self.frozen and len(own) < MOST_OFFERS)
        require(listing and listing.player != player)
        require(not any(each.listing is listing for each in own))
        require(not any(bid.item == stack.item and bid.price > price for bid in self.bids()))
        require(price <= min(listing.price, self.balance(player)))
        self.offers.append(Offer(player, listing, price, self.now + OFFER_TTL))

    def accept(self, player, offer):
        require(offer.listing.player == player and self._is_open(offer) and self.net[player] >= 0)
        offer.status = ACCEPTED
        self._trade(offer.listing, offer.buyer, min(offer.price, offer.listing.price), 1)

    def decline(self, player, offer):
        require(offer.listing.player == player and self._is_open(offer))
        offer.status = DECLINED

    def remove(self, player, offer):
        require(offer.buyer == player and self._is_open(offer))
        offer.status = REMOVED

    def close_invalid_offers(self):
        for offer in self.offers:
            offer.status = self._verdict(offer)

    # Support

    def adjust(self, player, change):
        require(change > 0 or -change <= self.balance(player))
        self.net[player] += change

    def chain_of(self, sale):
        """The sale and its resales, newest first, where each passed on the whole stack."""
        if sale.bought.quantity == sale.quantity:
            return [sale]
        for later in self.standing_sales():
            if later.sold is sale.bought and later.quantity == sale.quantity:
                return [*chain, sale] if (chain := self.chain_of(later)) else []
        return []

    def roll_back(self, sale):
        for each in self.chain_of(sale):
            self._reclaim_proceeds(each)
            returned = self._move(each.bought, each.seller, each.quantity)
            self.net[each.buyer] += each.price * each.quantity
            for earlier in self.sales:
                if earlier.bought is each.sold and earlier.quantity == each.quantity:
                    earlier.bought = returned

    def roll_back_one_sided(self, sale):
        self._reclaim_proceeds(sale)
        self._create(sale.seller, sale.item, sale.quantity)

    def freeze(self, player):
        self.frozen.add(player)
        for offer in self.offers:
            if offer.buyer == player and self._is_open(offer):
                offer.status = REMOVED
        for listing in self.listings():
            if listing.player == player:
                listing.quantity = 0
        self._end_bids(player)

    def unfreeze(self, player):
        self.frozen.remove(player)

    def _reclaim_proceeds(self, sale):
        sale.is_reversed = True
        proceeds = (sale.price - fee_on(sale.price)) * sale.quantity
        if self.balance(sale.seller) < proceeds:
            self._end_bids(sale.seller)
        self.net[sale.seller] -= proceeds

    def _require_usable(self, player, stack, quantity):
        require(player not in self.frozen and stack.owner == player and stack.quantity >= quantity)

    def _create(self, owner, item, quantity):
        self.stacks.append(Stack(owner, item, quantity))
        return self.stacks[-1]

    def _take(self, stack, quantity):
        stack.quantity -= quantity
        if listing := self.listing_of(stack):
            listing.quantity = min(listing.quantity, stack.quantity)

    def _move(self, stack, owner, quantity):
        self._take(stack, quantity)
        return self._create(owner, stack.item, quantity)

    def _cross(self, listing, bid):
        is_match = listing.item == bid.item and listing.price <= bid.price
        return is_match and listing.player != bid.player and listing.quantity and bid.quantity

    def _fill(self, listing, bid, price):
        quantity = min(listing.quantity, bid.quantity)
        self._release(bid, quantity)
        self._trade(listing, bid.player, price, quantity)

    def _release(self, bid, quantity):
        bid.quantity -= quantity
        self.net[bid.player] += bid.price * quantity

    def _end_bids(self, player):
        for bid in self.bids():
            if bid.player == player:
                self._release(bid, bid.quantity)

    def _trade(self, listing, buyer, price, quantity):
        listing.quantity -= quantity
        bought = self._move(listing.stack, buyer, quantity)
        self.net[buyer] -= price * quantity
        self.net[listing.player] += (price - fee_on(price)) * quantity
        terms = listing.player, buyer, listing.item, price, quantity
        self.sales.append(Sale(*terms, listing.stack, bought))

    def _is_open(self, offer):
        return self._verdict(offer) == ACTIVE

    def _verdict(self, offer):
        if offer.status != ACTIVE:
            return offer.status
        if self.now >= offer.expires_at:
            return EXPIRED
        if not offer.listing.quantity:
            return NO_ITEM
        is_funded = min(offer.price, offer.listing.price) <= self.balance(offer.buyer)
        return ACTIVE if is_funded else NO_FUNDS

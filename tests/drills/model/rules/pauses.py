"""What a pause stops. Any step that is not named here goes on as ever."""

from tests.drills.model.rules.world import GEM, World, require

SCOPES = MARKET, STEAM, STORE, GAME = "market", "steam", "store", "game"


class Pauses(World):
    def __init__(self):
        super().__init__()
        self.pauses = set()  # of a scope and an item, which is None for every item

    def require_unpaused(self, scope, *items):
        require(not any((scope, item) in self.pauses for item in (None, *items)))

    def sell(self, player, stack, *terms):
        self.require_unpaused(MARKET, stack.item)
        return super().sell(player, stack, *terms)

    def bid(self, player, item, *terms):
        self.require_unpaused(MARKET, item)
        return super().bid(player, item, *terms)

    def buy(self, player, stack, *terms):
        self.require_unpaused(MARKET, stack.item)
        return super().buy(player, stack, *terms)

    def offer(self, player, stack, price):
        self.require_unpaused(MARKET, stack.item)
        return super().offer(player, stack, price)

    def accept(self, player, offer):
        self.require_unpaused(MARKET, offer.listing.item)
        return super().accept(player, offer)

    def set_usual_price(self, item, price):
        self.require_unpaused(MARKET, item)
        return super().set_usual_price(item, price)

    def send(self, player, stack, quantity):
        self.require_unpaused(STEAM, stack.item)
        return super().send(player, stack, quantity)

    def top_up(self, player, cents):
        self.require_unpaused(STORE)
        return super().top_up(player, cents)

    def purchase(self, player, item, quantity):
        self.require_unpaused(STORE, item)
        return super().purchase(player, item, quantity)

    def grant(self, player, item, quantity, *tags):
        self.require_unpaused(GAME, item)
        return super().grant(player, item, quantity, *tags)

    def craft(self, player, stack):
        self.require_unpaused(GAME, stack.item, GEM)
        return super().craft(player, stack)

"""The cart, through the trading API."""

from functools import partial

from tests.drills.model import market_promises
from tests.drills.model.rules.world import PLAYERS
from tests.drills.model.steps.market import MarketSteps
from tests.drills.model.steps.table import step


def some_of_a_cart(dice):
    player = dice.pick([each for each in PLAYERS if dice.model.carts[each]])
    cart = dice.model.carts[player]
    listed = [stack for stack, line in cart.items() if line.listing.quantity or dice.slips()]
    first = dice.pick(listed)
    more = (stack for stack in listed if stack is not first and dice.random() < 0.8)
    return dice.acting_for(player), first, *more


def an_item_on_sale(dice):
    listing = dice.pick(dice.model.listings())
    return dice.player(but=listing.player), listing.item, dice.choice([1, 2, 3, 5])


def a_new_price_for_what_is_in_a_cart(dice):
    lines = [line for cart in dice.model.carts.values() for line in cart.values()]
    listing = dice.pick([line.listing for line in lines if line.listing.quantity])
    price = max(1, listing.price + dice.choice([1, 1, 50, -1]))
    return listing.player, listing.stack, listing.quantity, price


class CartSteps(MarketSteps):
    @step(2, lambda dice: dice.purchase_of_a_listing()[:3])
    def add_to_cart(self, player, stack, units):
        body = {"assetId": stack.real_id, "amount": units}
        self._ask(player, "/cart/add", body, self.model.add_to_cart, stack, units)

    @step(1.5, an_item_on_sale)
    def add_cheapest(self, player, item, units):
        body = {"itemId": self.ids[item], "count": units}
        self._ask(player, "/cart/bulk", body, self.model.add_cheapest, item, units)

    @step(1, a_new_price_for_what_is_in_a_cart)
    def reprice(self, player, stack, units, price):
        self._list(player, stack, units, price)

    @step(2, some_of_a_cart)
    def check_out(self, player, *stacks):
        ids = ",".join(stack.real_id for stack in stacks)
        body = {"type": "items", "tos_timestamp": 1, "items": ids}
        lines = self.model.lines_for(player, stacks)
        judge = partial(market_promises.a_cart_is_whole_or_nothing, player, lines)
        sales = self._ask(
            player, "/payment/mannco", body, self.model.check_out, *stacks, judge=judge
        )
        self.outcomes["several listings were bought at once"] += len(sales or ()) > 1
        return sales

"""Counter-offers, through the trading API."""

from functools import partial

from tests.drills.model import market_promises
from tests.drills.model.rules.offers import Offer
from tests.drills.model.steps.market import MarketSteps
from tests.drills.model.steps.table import step


def an_offer_and_a_price(dice):
    player, offer = dice.offer_and_its("seller")
    low, high = sorted((offer.price, offer.listing.price))
    return player, offer, dice.choice([low + 1, high, (low + high + 1) // 2, dice.price()])


def a_counter_and_its_buyer(dice):
    offers = dice.model.every(Offer) if dice.slips() else dice.model.countered()
    offer = dice.pick(offers)
    return dice.acting_for(offer.buyer), offer


class CounterSteps(MarketSteps):
    @step(3, an_offer_and_a_price)
    def counter(self, player, offer, price):
        body = {"id": offer.real_id, "price": price}
        self._ask(player, "/offers/counter", body, self.model.counter, offer, price)

    @step(3, a_counter_and_its_buyer)
    def take_counter(self, player, offer):
        body = {"id": offer.real_id}
        judge = partial(market_promises.a_counter_is_its_buyers_alone, offer)
        path = "/offers/acceptCounter"
        return self._ask(player, path, body, self.model.take_counter, offer, judge=judge)

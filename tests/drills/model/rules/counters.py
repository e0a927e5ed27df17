"""Counter-offers. One is open, taken or over, whatever ended it."""

from dataclasses import dataclass

from tests.drills.model.rules.offers import (
    ACCEPTED,
    ACTIVE,
    DECLINED,
    OFFER_TTL,
    REMOVED,
    Offer,
    Offers,
)
from tests.drills.model.rules.pauses import MARKET
from tests.drills.model.rules.world import require

OVER = "over"


@dataclass
class Counter:
    price: int
    expires_at: int
    status: int | str = ACTIVE


class Counters(Offers):
    def countered(self):
        return [each for each in self.every(Offer) if self.counter_status(each) == ACTIVE]

    def counter_status(self, offer):
        if (counter := offer.counter) is None:
            return None
        has_lapsed = self.now >= counter.expires_at or not offer.listing.quantity
        return OVER if counter.status == ACTIVE and has_lapsed else counter.status

    def counter(self, player, offer, price):
        listing = offer.listing
        self.require_unpaused(MARKET, listing.item)
        require(listing.player == player and offer in self.open_offers())
        require(not self.wallets[player].debt and offer.price < price <= listing.price)
        others = [bid for bid in self.bids() if bid.player != player]
        require(not any(bid.fits(listing) and bid.price > price for bid in others))
        self._end_counters_beside(offer)
        offer.status, offer.counter = DECLINED, Counter(price, self.now + OFFER_TTL)

    def take_counter(self, player, offer):
        listing = offer.listing
        self.require_unpaused(MARKET, listing.item)
        require(offer.buyer == player and offer in self.countered())
        price = min(offer.counter.price, listing.price)
        require(not self.wallets[listing.player].debt and price <= self.wallets[player].balance)
        offer.counter.status = ACCEPTED
        for newer in self.open_offers():
            if newer.buyer == player and newer.listing is listing:
                newer.status = REMOVED
        return self.trade(listing, player, price, 1)

    def accept(self, player, offer):
        sale = super().accept(player, offer)
        self._end_counters_beside(offer)
        return sale

    def _end_counters_beside(self, offer):
        for each in self.countered():
            if each.buyer == offer.buyer and each.listing is offer.listing:
                each.counter.status = OVER

"""Offers on listings, and how each ends."""

from dataclasses import dataclass

from tests.drills.model.rules.market import Listing, Market
from tests.drills.model.rules.world import HOUR, Thing, require

OFFER_TTL, MOST_OFFERS = 24 * HOUR, 3
ACTIVE, ACCEPTED, DECLINED, REMOVED, NO_FUNDS, EXPIRED, NO_ITEM = 0, 1, 2, 3, -1, -2, -3


@dataclass(eq=False, repr=False)
class Offer(Thing):
    buyer: str
    listing: Listing
    price: int
    expires_at: int
    status: int = ACTIVE
    counter: object = None


class Offers(Market):
    def open_offers(self):
        return [offer for offer in self.every(Offer) if self._verdict(offer) == ACTIVE]

    def offer(self, player, stack, price):
        listing = self.listing_of(stack)
        own = [each for each in self.open_offers() if each.buyer == player]
        require(player not in self.frozen and len(own) < MOST_OFFERS)
        require(listing and listing.player != player)
        require(not any(each.listing is listing for each in own))
        require(not any(bid.fits(listing) and bid.price > price for bid in self.bids()))
        require(price <= min(listing.price, self.wallets[player].balance))
        return self.add(Offer(player, listing, price, self.now + OFFER_TTL))

    def accept(self, player, offer):
        require(offer.listing.player == player and offer in self.open_offers())
        require(not self.wallets[player].debt)
        offer.status = ACCEPTED
        return self.trade(offer.listing, offer.buyer, min(offer.price, offer.listing.price), 1)

    def decline(self, player, offer):
        require(offer.listing.player == player and offer in self.open_offers())
        offer.status = DECLINED

    def withdraw(self, player, offer):
        require(offer.buyer == player and offer in self.open_offers())
        offer.status = REMOVED

    def close_invalid_offers(self):
        for offer in self.every(Offer):
            offer.status = self._verdict(offer)

    def _verdict(self, offer):
        if offer.status != ACTIVE:
            return offer.status
        if self.now >= offer.expires_at:
            return EXPIRED
        if not offer.listing.quantity:
            return NO_ITEM
        is_funded = min(offer.price, offer.listing.price) <= self.wallets[offer.buyer].balance
        return ACTIVE if is_funded else NO_FUNDS

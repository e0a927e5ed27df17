"""Refusals of counter-offers, least prices, blocks and watches, in a player's words."""

from django.utils.translation import gettext_lazy as _

from economy.base.errors import Refusal
from offers.blocks.service import Blocked, TooManyBlocks
from offers.counters import errors
from offers.least_prices.service import LeastAboveListing
from offers.watchlist.service import WatchlistFull

WORDS: dict[type[Refusal], object] = {
    errors.CounterTooLow: _("A counter-offer must be above their offer"),
    errors.CounterTooHigh: _("A counter-offer cannot be above your asking price"),
    errors.CounterBelowBuyOrder: _("A buy order already pays more than that, so ask for as much"),
    errors.CounterNotOpen: _("This counter-offer is no longer open"),
    errors.SellerCannotSell: _("The seller cannot sell by offer at present"),
    LeastAboveListing: _("The least offer cannot be above your price"),
    Blocked: _("This seller takes no offers from you"),
    TooManyBlocks: _("You have blocked as many players as you may; unblock one first"),
    WatchlistFull: _("Your watchlist is full; remove an item first"),
}

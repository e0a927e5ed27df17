"""The market's news and refusals, in a player's words."""

from django.utils.translation import get_language, gettext, ngettext, pgettext
from django.utils.translation import gettext_lazy as _

from economy.base.errors import Paused, Refusal
from economy.base.numbers import format_money, format_number
from economy.ledger.assets import AssetNotHeld, AssetSettling
from economy.ledger.postings import InsufficientFunds
from economy.steam.openid import BadAssertion
from economy.steam.transport import SteamError
from economy.store.quotes import QuoteOutdated
from offers import errors
from offers.blocks.service import Blocked, TooManyBlocks
from offers.cart.errors import LineOutdated, NotInCart
from offers.counters import errors as counter_errors
from offers.least_prices.service import LeastAboveListing
from offers.models import Offer
from offers.sales import Receipt
from offers.watchlist.service import WatchlistFull

# The services word these for programs.
_REFUSALS: dict[type[Refusal], object] = {
    AssetNotHeld: _("That item is no longer in your inventory"),
    AssetSettling: _("That item has just been traded on Steam, and is not ready yet"),
    InsufficientFunds: _("There is not enough in your wallet"),
    errors.DuplicateOffer: _("You already have an offer on this listing"),
    errors.HigherBuyOrder: _("A buy order already pays more than that, so offer at least as much"),
    errors.ItemBarred: _("This item takes no offers"),
    errors.ItemNotAvailable: _("That is no longer for sale"),
    errors.NoBuyOrder: _("That buy order has been filled or cancelled"),
    errors.OwnItem: _("That is your own listing"),
    errors.PriceAboveListing: _("An offer cannot be above the asking price"),
    errors.TooManyOffers: _("You have as many open offers as you may; remove one first"),
    counter_errors.CounterTooLow: _("A counter-offer must be above their offer"),
    counter_errors.CounterTooHigh: _("A counter-offer cannot be above your asking price"),
    counter_errors.CounterBelowBuyOrder: _(
        "A buy order already pays more than that, so ask for as much"
    ),
    counter_errors.CounterNotOpen: _("This counter-offer is no longer open"),
    counter_errors.SellerCannotSell: _("The seller cannot sell by offer at present"),
    LeastAboveListing: _("The least offer cannot be above your price"),
    Blocked: _("This seller takes no offers from you"),
    TooManyBlocks: _("You have blocked as many players as you may; unblock one first"),
    WatchlistFull: _("Your watchlist is full; remove an item first"),
}

_DETAILED_IN_ENGLISH = (Paused, errors.OfferNotOpen, BadAssertion, SteamError)

# The market has moved on since the page was drawn, so the player is offered a fresh one.
PAGE_IS_STALE = (
    *(QuoteOutdated, LineOutdated, NotInCart),
    *(AssetNotHeld, errors.ItemNotAvailable, errors.NoBuyOrder),
    *(errors.NotEnoughListed, errors.OfferNotOpen, errors.PriceChanged),
    *(errors.BuyOrderChanged, errors.DuplicateBuyOrder, errors.DuplicateOffer),
    *(errors.ItemBarred, counter_errors.CounterNotOpen),
)

# Released in 0.1.0. Notifications have whole sentences, which can be translated.
OFFER_ENDINGS: dict[int, str] = {
    Offer.Status.DECLINED: "was declined",
    Offer.Status.EXPIRED: "expired",
    Offer.Status.INVALID_BALANCE: "ended, as your wallet no longer covered it",
    Offer.Status.INVALID_ITEM: "ended, as the item is no longer for sale",
}


def refusal_sentence(refusal: Refusal) -> str:
    """A refusal's fixed `message` is translated here, so that programs get it in English."""
    words = _REFUSALS.get(type(refusal), refusal)
    if isinstance(refusal, _DETAILED_IN_ENGLISH) and get_language() != "en":
        words = refusal.message
    sentence = gettext(str(words)).rstrip(".\N{IDEOGRAPHIC FULL STOP}")
    return pgettext("full stop", "%(sentence)s.") % {"sentence": sentence}


def units_of(quantity: int, name: str) -> str:
    return name if quantity == 1 else f"{format_number(quantity)} \N{MULTIPLICATION SIGN} {name}"


def count_items(count: int) -> str:
    return ngettext("%(number)s item", "%(number)s items", count) % {"number": format_number(count)}


def sold_at_once(units: int, receipts: list[Receipt]) -> str:
    return ngettext(
        "%(number)s item sold at once: you received %(amount)s.",
        "%(number)s items sold at once: you received %(amount)s.",
        units,
    ) % {"number": format_number(units), "amount": earned(receipts)}


def paid(receipts: list[Receipt]) -> str:
    return format_money(sum(each.price * each.quantity for each in receipts))


def earned(receipts: list[Receipt]) -> str:
    return format_money(sum((each.price - each.fee) * each.quantity for each in receipts))

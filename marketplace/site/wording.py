"""The market's news and refusals, in a player's words."""

from django.utils.translation import ngettext

from economy.base.errors import Refusal
from economy.ledger.assets import AssetNotHeld
from economy.ledger.postings import InsufficientFunds
from economy.store.quotes import QuoteOutdated
from marketplace.site.haggling import refusals as haggling
from marketplace.site.locales.numbers import format_money, format_number
from offers import errors
from offers.cart.errors import LineOutdated, NotInCart
from offers.counters.errors import CounterNotOpen
from offers.models import Offer
from offers.sales import Receipt

# The services word these for programs.
_REFUSALS: dict[type[Refusal], object] = {
    **haggling.WORDS,
    AssetNotHeld: "That item is no longer in your inventory",
    InsufficientFunds: "There is not enough in your wallet",
    errors.DuplicateOffer: "You already have an offer on this listing",
    errors.HigherBuyOrder: "A buy order already pays more than that, so offer at least as much",
    errors.ItemBarred: "This item takes no offers",
    errors.ItemNotAvailable: "That is no longer for sale",
    errors.NoBuyOrder: "That buy order has been filled or cancelled",
    errors.OwnItem: "That is your own listing",
    errors.PriceAboveListing: "An offer cannot be above the asking price",
    errors.TooManyOffers: "You have as many open offers as you may; remove one first",
}

# The market has moved on since the page was drawn, so the player is offered a fresh one.
PAGE_IS_STALE = (
    *(QuoteOutdated, LineOutdated, NotInCart),
    *(AssetNotHeld, errors.ItemNotAvailable, errors.NoBuyOrder),
    *(errors.NotEnoughListed, errors.OfferNotOpen, errors.PriceChanged),
    *(errors.BuyOrderChanged, errors.DuplicateBuyOrder, errors.DuplicateOffer),
    *(errors.ItemBarred, CounterNotOpen),
)

# Released in 0.1.0. Notifications have whole sentences, which can be translated.
OFFER_ENDINGS: dict[int, str] = {
    Offer.Status.DECLINED: "was declined",
    Offer.Status.EXPIRED: "expired",
    Offer.Status.INVALID_BALANCE: "ended, as your wallet no longer covered it",
    Offer.Status.INVALID_ITEM: "ended, as the item is no longer for sale",
}


def refusal_sentence(refusal: Refusal) -> str:
    return f"{str(_REFUSALS.get(type(refusal), refusal)).rstrip('.')}."


def units_of(quantity: int, name: str) -> str:
    return name if quantity == 1 else f"{format_number(quantity)} \N{MULTIPLICATION SIGN} {name}"


def count_items(count: int) -> str:
    return ngettext("%(number)s item", "%(number)s items", count) % {"number": format_number(count)}


def paid(receipts: list[Receipt]) -> str:
    return format_money(sum(each.price * each.quantity for each in receipts))


def earned(receipts: list[Receipt]) -> str:
    return format_money(sum((each.price - each.fee) * each.quantity for each in receipts))

"""The market's refusals. Those of offers are worded as the trading API promises."""

from django.utils.translation import gettext, gettext_noop

from economy.base.errors import Refusal
from economy.base.numbers import format_money


class InvalidPrice(Refusal):
    code = "invalid_price"
    message = "Invalid price"


class TooManyOffers(Refusal):
    code = "too_many_offers"
    message = "Too many active offers"


class ItemNotAvailable(Refusal):
    code = "item_not_available"
    message = "Item not found or not available"


class ListingReplaced(ItemNotAvailable):
    code = "listing_replaced"
    message = gettext_noop("That listing has ended, and the item may have changed since")


class ItemBarred(Refusal):
    code = "item_barred"
    message = "This item cannot be offered"


class DuplicateOffer(Refusal):
    code = "offer_exists"
    message = "Offer already exists"


class HigherBuyOrder(Refusal):
    code = "higher_buy_order"
    message = "There is a buyorder for this item at a higher price"


class OwnItem(Refusal):
    code = "own_item"
    message = "Cannot buy your own item"


class PriceAboveListing(Refusal):
    code = "price_above_listing"
    message = "Price must be lower than or equal to current price"


class OfferNotOpen(Refusal):
    code = "offer_not_open"
    message = gettext_noop("This offer is no longer open")


class TradeBanned(Refusal):
    code = "trade_banned"
    message = gettext_noop("Steam has banned this account from trading")


class CannotList(Refusal):
    code = "cannot_list"


class PriceChanged(Refusal):
    code = "price_changed"

    @classmethod
    def risen_to(cls, price: int) -> "PriceChanged":
        return cls(gettext("The price has risen to %(price)s") % {"price": format_money(price)})


class NotEnoughListed(Refusal):
    code = "not_enough_listed"


class DuplicateBuyOrder(Refusal):
    code = "buy_order_exists"
    message = gettext_noop("You already have a buy order on this item")


class BuyOrderChanged(Refusal):
    code = "buy_order_changed"
    message = gettext_noop(
        "You have changed this buy order since the page was opened, so it stays as it is"
    )


class NoBuyOrder(Refusal):
    code = "no_buy_order"
    message = "No buy order found"

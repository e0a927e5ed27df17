from economy.base.errors import Refusal
from economy.base.money import format_cents
from offers import errors
from offers.cart.models import CartLine, Problem


class AlreadyInCart(Refusal):
    code = "already_in_cart"
    message = "Item already in cart"


class CartFull(Refusal):
    code = "cart_full"


class NotInCart(Refusal):
    code = "not_in_cart"
    message = "No items found"


class TooFewForSale(errors.NotEnoughListed):
    def __init__(self, units: int) -> None:
        super().__init__(f"Only {units} left for sale")
        self.units = units


class LineOutdated(Refusal):
    """Its code is the one that buying the line's listing alone would give."""

    def __init__(self, line: CartLine) -> None:
        listing = line.listing
        kind, news = {
            Problem.UNAVAILABLE: (errors.ItemNotAvailable, "is no longer for sale"),
            Problem.PRICE_ROSE: (
                errors.PriceChanged,
                f"has risen to {format_cents(listing.price)}",
            ),
            Problem.TOO_FEW: (errors.NotEnoughListed, f"has only {listing.quantity} left for sale"),
        }[line.problem or Problem.UNAVAILABLE]
        super().__init__(f"Item {listing.asset_id} {news}")
        self.code, self.line = kind.code, line

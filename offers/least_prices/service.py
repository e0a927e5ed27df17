from django.utils.translation import gettext as _

from economy.base.numbers import format_money
from economy.events import writing
from economy.ledger import locks
from offers import book, errors, pricing, validity
from offers.least_prices.models import LeastPrice
from offers.models import Listing, Offer


class BelowLeastPrice(errors.InvalidPrice):
    code = "below_least_price"

    def __init__(self, least: int) -> None:
        super().__init__(
            _("The seller takes no offer below %(price)s") % {"price": format_money(least)}
        )
        self.least = least


class LeastAboveListing(errors.PriceAboveListing):
    """Bots get an offer's words and code. The site has words of its own."""


@locks.transaction()
def set_least_price(
    *, seller: int, asset_id: int, price: int, listing_id: int | None = None
) -> int:
    """0 hears every offer. Open offers below the price are declined; return how many."""
    price = pricing.parse_price(price, least=0)
    locks.lock_player(seller)
    listing = book.get_listing(asset_id, listing_id)
    if listing.seller_id != seller:
        raise errors.ItemNotAvailable
    if price > listing.price:
        raise LeastAboveListing
    LeastPrice.objects.update_or_create(listing=listing, defaults={"price": price})
    writing.emit("terms_changed", players=[seller], itemdefid=listing.itemdef_id)
    return validity.decline(Offer.objects.filter(seller=seller, listing=listing, price__lt=price))


def of_listing(listing: Listing) -> int:
    """The least offer that it takes. Read it with `select_related("least_price")`."""
    least = getattr(listing, "least_price", None)
    return min(least.price, listing.price) if least else 0

"""The cart's refusals, in a player's words."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from economy.base.errors import Refusal
from economy.base.numbers import format_money
from offers.cart import filling
from offers.cart.errors import CartFull, LineOutdated, NotInCart, TooFewForSale
from offers.cart.models import CartLine, Problem


@contextmanager
def for_players() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        refusal.args = (_sentence(refusal),)
        raise


def _sentence(refusal: Refusal) -> str:
    match refusal:
        case LineOutdated():
            return _outdated(refusal.line)
        case NotInCart():
            return _("Your cart has changed since you opened the page, so nothing was bought.")
        case CartFull():
            return _("A cart holds at most %(most)s listings.") % {"most": filling.MOST_LINES}
        case TooFewForSale():
            return _("You can add no more than %(units)s, so nothing was added.") % {
                "units": refusal.units
            }
    return str(refusal)


def _outdated(line: CartLine) -> str:
    listing = line.listing
    sentences = {
        Problem.UNAVAILABLE: _("A listing of %(name)s has sold or ended, so nothing was bought."),
        Problem.PRICE_ROSE: _(
            "The price of %(name)s has risen to %(price)s, so nothing was bought."
        ),
        Problem.TOO_FEW: _("A listing of %(name)s is down to %(units)s, so nothing was bought."),
    }
    return sentences[line.problem or Problem.UNAVAILABLE] % {
        "name": listing.itemdef.shown_name,
        "price": format_money(listing.price),
        "units": listing.quantity,
    }

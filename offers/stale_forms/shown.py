"""What a page showed of a stack or a buy order, in a form's hidden field."""

from typing import NamedTuple

from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from economy.base.errors import InvalidInput
from economy.base.parsing import parse_int
from economy.ledger.models import Asset
from offers.models import BuyOrder, Listing

NOT_LISTED = 0


class Shown(NamedTuple):
    """While the id and the terms are the same, a listing or an order can only have shrunk."""

    id: int  # of the listing or the buy order
    units: int  # listed or wanted; of a stack that is not listed, held
    terms: str  # a digest of all else

    def __str__(self) -> str:
        return f"{self.id}.{self.units}.{self.terms}"

    @classmethod
    def parse(cls, text: str) -> "Shown":
        try:
            row_id, units, terms = text.split(".")
            return cls(parse_int(row_id, "id"), parse_int(units, "units"), terms)
        except (ValueError, InvalidInput):
            raise InvalidInput(_("This form is damaged; reload the page and try again")) from None

    @classmethod
    def of_stack(cls, asset: Asset, listing: Listing | None) -> "Shown":
        if listing is None:
            terms = _digest(asset.tags, sorted(asset.properties.items()))
            return cls(NOT_LISTED, asset.quantity, terms)
        # A listing ends when its item changes, so its id stands for the tags and properties.
        return cls.of_listing(listing)

    @classmethod
    def of_listing(cls, listing: Listing) -> "Shown":
        terms = _digest(listing.price, listing.listed_at.timestamp())
        return cls(listing.pk, listing.quantity, terms)

    @classmethod
    def of_order(cls, order: BuyOrder) -> "Shown":
        return cls(order.pk, order.quantity, _digest(order.price, order.placed_at.timestamp()))

    def has_only_shrunk_to(self, now: "Shown") -> bool:
        return (now.id, now.terms) == (self.id, self.terms) and now.units <= self.units


def _digest(*facts: object) -> str:
    """Keyed, or a player could try values of a `_` property until the digest matched."""
    return salted_hmac("shown", ascii(facts), algorithm="sha256").hexdigest()[:16]

"""`{% load site_haggling %}`."""

from django import template

from offers.least_prices import service as least_prices
from offers.models import Listing

register = template.Library()


@register.simple_tag
def least_offer(listing: Listing | None, highest_bid: int | None = None) -> int | None:
    """The seller's least price, or the bid that an offer must match if that is higher."""
    return max(least_prices.of_listing(listing) if listing else 0, highest_bid or 0) or None

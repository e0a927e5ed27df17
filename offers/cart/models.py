from enum import StrEnum

from django.db import models
from django.db.models import Q

from economy.players.models import Player
from offers import market_items
from offers.models import Listing


class Problem(StrEnum):
    """Why a line cannot be bought as it stands."""

    UNAVAILABLE = "unavailable"
    PRICE_ROSE = "price_rose"
    TOO_FEW = "too_few"


class CartLine(models.Model):
    """Units of a listing that a player means to buy. It reserves nothing.

    The buyer's lock guards it.
    """

    buyer = models.ForeignKey(Player, models.PROTECT, related_name="+", db_index=False)
    listing = models.ForeignKey(Listing, models.PROTECT, related_name="+", db_index=False)
    price = models.BigIntegerField()  # the most to pay for a unit: what the buyer saw
    quantity = models.BigIntegerField()
    added_at = models.DateTimeField(db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_cart_line_per_listing", fields=["buyer", "listing"]),
            models.CheckConstraint(
                name="cart_line_in_range", condition=Q(price__gt=0, quantity__gt=0)
            ),
        ]

    def __str__(self) -> str:
        return f"Cart line {self.pk}"

    @property
    def problem(self) -> Problem | None:
        listing = self.listing
        if not listing.quantity or not market_items.includes(listing.itemdef):
            return Problem.UNAVAILABLE
        if listing.price > self.price:
            return Problem.PRICE_ROSE
        return Problem.TOO_FEW if listing.quantity < self.quantity else None

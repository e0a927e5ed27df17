from django.db import models

from offers.models import Listing


class LeastPrice(models.Model):
    """No offer below it is made, unless the listing itself asks less. Kept as listings are."""

    listing = models.OneToOneField(
        Listing, models.PROTECT, primary_key=True, related_name="least_price"
    )
    price = models.BigIntegerField()

    def __str__(self) -> str:
        return f"Least price of listing {self.listing_id}"

import pgtrigger
from django.db import models
from django.db.models import Q

from economy.base import triggers
from offers.models import Offer
from offers.pricing import HIGHEST_PRICE


class Counter(models.Model):
    """The seller's answer to an offer, which is declined for good. It is kept as offers are."""

    class Status(models.IntegerChoices):
        """Each has the number of the offer's status that means the same."""

        OPEN = 0
        ACCEPTED = 1
        DECLINED = 2
        WITHDRAWN = 3
        EXPIRED = -2
        INVALID_ITEM = -3

    offer = models.OneToOneField(Offer, models.PROTECT, primary_key=True, related_name="counter")
    price = models.BigIntegerField()
    status = models.SmallIntegerField(choices=Status, default=Status.OPEN)
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(name="counter_open", fields=["offer"], condition=Q(status=0))]
        constraints = [
            models.CheckConstraint(
                name="counter_in_range", condition=Q(price__range=(1, HIGHEST_PRICE))
            )
        ]
        triggers = [
            pgtrigger.Protect(
                name="status_is_final",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition("OLD.status <> 0 AND NEW.status <> OLD.status"),
            ),
            *triggers.never_deleted(),
        ]

    def __str__(self) -> str:
        return f"Counter to offer {self.offer_id}"

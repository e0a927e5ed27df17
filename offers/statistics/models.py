"""Every row is derived from the journal, so none has a foreign key."""

from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.db import models


def _sum_field() -> "models.DecimalField[Decimal | int, Decimal]":
    """A sum of amounts may pass 64 bits."""
    return models.DecimalField(max_digits=40, decimal_places=0)


class Sort(models.TextChoices):
    CURRENCY = "currency"
    ITEM = "item"


class OfSubject(models.Model):
    """A row about one currency or one item."""

    sort = models.TextField(choices=Sort)
    subject_id = models.BigIntegerField()

    class Meta:
        abstract = True


class DailyFlow(OfSubject):
    """The units that entered and left circulation on a day, for one cause."""

    day = models.DateField()
    cause = models.TextField()  # a key of `flows.CAUSES`
    added = _sum_field()
    removed = _sum_field()

    class Meta:
        indexes = [models.Index(name="flow_day", fields=["day"])]
        constraints = [
            models.UniqueConstraint(name="one_flow", fields=["sort", "subject_id", "day", "cause"])
        ]

    def __str__(self) -> str:
        return f"{self.sort} {self.subject_id} on {self.day}: {self.cause}"


class Supply(OfSubject):
    """All of a subject's flows, added up: what players have, hold for bids or sent to Steam."""

    units = _sum_field()

    class Meta:
        verbose_name_plural = "supplies"
        constraints = [models.UniqueConstraint(name="one_supply", fields=["sort", "subject_id"])]

    def __str__(self) -> str:
        return f"Supply of {self.sort} {self.subject_id}"


class DailyMarket(models.Model):
    """A day's sales, less those that were reversed, on whatever day."""

    day = models.DateField(primary_key=True)
    sales = models.BigIntegerField()
    volume = _sum_field()
    fees = _sum_field()
    traders = models.BigIntegerField()

    def __str__(self) -> str:
        return f"The market on {self.day}"


class DailyTrader(models.Model):
    """Lets each trader count once a day, and only while one of their sales stands."""

    day = models.DateField()
    steamid = models.DecimalField(max_digits=20, decimal_places=0)
    sales = models.BigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_trader", fields=["day", "steamid"])]

    def __str__(self) -> str:
        return f"{self.steamid} on {self.day}"


class Progress(models.Model):
    """One row: which postings are counted. `roll_ups` explains it."""

    settled_id = models.BigIntegerField(default=0)
    horizon_id = models.BigIntegerField(default=0)
    writers = ArrayField(models.TextField(), default=list)
    is_behind = models.BooleanField(default=False)
    counted_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name_plural = "progress"

    def __str__(self) -> str:
        return f"Counted up to posting {self.settled_id}"


class CountedPosting(models.Model):
    """A posting above `Progress.settled_id` that is in the roll-ups."""

    id = models.BigIntegerField(primary_key=True)

    def __str__(self) -> str:
        return f"Posting {self.pk}"

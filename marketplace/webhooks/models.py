from django.db import models
from django.db.models import Q

FAILED = Q(attempts__gt=0) | Q(due_at=None)


class Cursor(models.Model):
    """One row: how far the events have been turned into deliveries."""

    position = models.BigIntegerField()

    def __str__(self) -> str:
        return f"At {self.position}"


class Receiver(models.Model):
    """How an address in the settings is doing."""

    key = models.TextField(primary_key=True)
    failures_in_a_row = models.IntegerField(default=0)
    rests_until = models.DateTimeField()
    taken_until = models.DateTimeField()  # by one sender, who may die

    def __str__(self) -> str:
        return self.key


class Delivery(models.Model):
    """A message that its receiver has not yet accepted. Once it has, the row is deleted."""

    receiver = models.ForeignKey(Receiver, models.CASCADE, db_index=False)
    message_id = models.TextField()
    type = models.TextField()
    body = models.TextField()  # the same on every attempt
    queued_at = models.DateTimeField()
    due_at = models.DateTimeField(null=True)  # unset once it is given up
    attempts = models.IntegerField(default=0)
    last_error = models.TextField(default="")

    class Meta:
        verbose_name_plural = "deliveries"
        indexes = [models.Index(name="delivery_turn", fields=["receiver", "attempts", "id"])]

    def __str__(self) -> str:
        return f"{self.type} {self.message_id}"

from django.db import models

from economy.base import clock
from economy.base.fields import UInt64Field
from economy.steam.microtxn import Status


class Account(models.Model):
    """What is special about a Steam account. Any id without a row has the defaults."""

    steamid = UInt64Field(primary_key=True)
    exists = models.BooleanField(default=True)
    name = models.TextField(default="")
    avatar_url = models.TextField(default="")
    country = models.TextField(default="US")
    currency = models.TextField(default="USD")
    status = models.TextField(default="Active")
    is_publisher_banned = models.BooleanField(default=False)
    economy_ban = models.TextField(default="none")  # or `probation` or `banned`
    is_private = models.BooleanField(default=False)
    owned_apps = models.JSONField(default=list)
    borrowed_apps = models.JSONField(default=list)
    achievements = models.JSONField(default=list)
    minutes_by_app = models.JSONField(default=dict)

    def __str__(self) -> str:
        return str(self.steamid)

    @classmethod
    def of(cls, steamid: int) -> "Account":
        return cls.objects.filter(pk=steamid).first() or cls(steamid=steamid)


class Txn(models.Model):
    transid = UInt64Field(primary_key=True)
    orderid = UInt64Field()
    is_sandbox = models.BooleanField()
    steamid = UInt64Field()
    currency = models.TextField()
    status = models.TextField(default=Status.INIT.value)
    # Each has `itemid`, `qty`, `amount`, `description` and `itemstatus`.
    lines = models.JSONField()
    created_at = models.DateTimeField(default=clock.now)
    updated_at = models.DateTimeField(default=clock.now, db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["orderid", "is_sandbox"], name="stand_in_order_once")
        ]

    def __str__(self) -> str:
        return f"Order {self.orderid}"

    @property
    def total(self) -> int:
        return sum(line["amount"] for line in self.lines)


class Assertion(models.Model):
    """A sign-in that was vouched for. Confirming it deletes the row."""

    fields = models.JSONField()

    def __str__(self) -> str:
        return self.fields["claimed_id"]


class Fault(models.Model):
    """Spoils the next call of a method, and is used up by that."""

    class Kind(models.TextChoices):
        FAIL = "fail", "Fail"
        FAIL_AFTER = "fail_after", "Do the work, then fail"
        STALL = "stall", "Stall"
        STALL_AFTER = "stall_after", "Do the work, then stall"
        TWICE = "twice", "Do the work twice"

    method = models.TextField()
    kind = models.TextField(choices=Kind)
    status = models.IntegerField(default=500)
    headers = models.JSONField(default=dict)
    body = models.TextField(default="")

    def __str__(self) -> str:
        return f"{self.method}: {self.get_kind_display()}"


class Call(models.Model):
    """One of the latest requests, without its key."""

    method = models.TextField()
    is_sandbox = models.BooleanField()
    fields = models.JSONField()
    created_at = models.DateTimeField(default=clock.now)

    def __str__(self) -> str:
        return self.method

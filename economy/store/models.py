import secrets

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_noop

from economy.base import clock, triggers
from economy.base.fields import UInt64Field
from economy.catalog.models import ItemDef
from economy.ledger.models import Posting
from economy.players.models import Player


def new_orderid() -> int:
    """The time and then random bits: ids sort by age, and a restored backup reuses none."""
    return int(clock.now().timestamp() * 1000) << 22 | secrets.randbits(22)


class Order(models.Model):
    """One charge of a Steam Wallet. The player's lock guards it and its lines."""

    class Status(models.TextChoices):
        STARTING = "starting", gettext_noop("Starting")
        AWAITING_APPROVAL = "awaiting_approval", gettext_noop("Awaiting approval")
        FINALIZING = (
            "finalizing",
            gettext_noop("Being paid"),
        )  # the player is back; Steam may have charged
        HELD = "held", gettext_noop("Paid, not delivered")
        DELIVERED = "delivered", gettext_noop("Delivered")
        FAILED = "failed", gettext_noop("Not paid")
        ABANDONED = "abandoned", gettext_noop("Abandoned")
        PARTLY_REFUNDED = "partly_refunded", gettext_noop("Partly refunded")
        REFUNDED = "refunded", gettext_noop("Refunded")
        CHARGED_BACK = "charged_back", gettext_noop("Charged back")

    class Channel(models.TextChoices):
        STEAM = "steam", "Steam's web purchase"
        SITE = "site", "The site's store"
        GAME = "game", "The game"

    id = UInt64Field("orderid", primary_key=True, default=new_orderid)
    player = models.ForeignKey(Player, models.PROTECT, related_name="orders", db_index=False)
    channel = models.TextField(choices=Channel)
    status = models.TextField(choices=Status, default=Status.STARTING)
    is_sandbox = models.BooleanField(default=False)
    currency = models.TextField()  # ISO 4217
    # Of the player's Steam Wallet, if it was asked for. Steam converts the price into it.
    wallet_currency = models.TextField(blank=True, default="")
    total = models.BigIntegerField()  # in hundredths of `currency`
    request_key = models.TextField(blank=True)  # a form that is sent again finds its order by this
    # Steam's own id for it. The field's type cannot say that it is optional.
    transid = UInt64Field(null=True)  # type: ignore[misc]
    approval_url = models.TextField(blank=True)
    problem = models.TextField(blank=True)  # for support: why it failed, or is not done yet
    failure_code = models.TextField(blank=True)  # of the refusal that closed it unpaid
    # Set while a refund by support waits for Steam's answer, so that the sweep can finish it.
    refund_agent = models.TextField(blank=True)
    refund_reason = models.TextField(blank=True)
    created_at = models.DateTimeField(default=clock.now)
    changed_at = models.DateTimeField(default=clock.now)  # of the status, or a refund's start
    disputed_at = models.DateTimeField(null=True)  # Steam's time for its chargeback
    check_at = models.DateTimeField(null=True)  # when the sweep next asks Steam; None when settled

    class Meta:
        indexes = [
            models.Index(name="order_player", fields=["player", "-id"]),
            models.Index(name="order_transid", fields=["transid"]),
            models.Index(name="order_sandbox", fields=["id"], condition=Q(is_sandbox=True)),
            models.Index(
                name="order_unsettled", fields=["check_at"], condition=Q(check_at__isnull=False)
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                name="one_order_per_form",
                fields=["player", "request_key"],
                condition=~Q(request_key=""),
            )
        ]
        triggers = triggers.never_deleted()

    def __str__(self) -> str:
        return f"Order {self.pk}"

    @property
    def is_open(self) -> bool:
        """It may still be paid."""
        status = self.Status
        return self.status in (status.STARTING, status.AWAITING_APPROVAL, status.FINALIZING)

    @property
    def is_delivered(self) -> bool:
        return self.status in (self.Status.DELIVERED, self.Status.PARTLY_REFUNDED)

    @property
    def is_reversed(self) -> bool:
        return self.status in (self.Status.REFUNDED, self.Status.CHARGED_BACK)

    @property
    def is_refundable(self) -> bool:
        """Steam has the player's money."""
        return self.is_delivered or self.status == self.Status.HELD


class OrderLine(models.Model):
    """Units of one item definition or, with no `itemdef`, of one pack of wallet credit."""

    order = models.ForeignKey(Order, models.PROTECT, related_name="lines", db_index=False)
    itemid = models.BigIntegerField()  # what Steam is told: the itemdefid, or the pack's id
    itemdef = models.ForeignKey(
        ItemDef, models.PROTECT, null=True, related_name="+", db_index=False
    )
    description = models.TextField()
    quantity = models.IntegerField()
    amount = models.BigIntegerField()  # the whole line, in hundredths of the order's currency
    worth = models.BigIntegerField()  # the whole line, in cents of credit
    # As the order was placed: a digest of what a unit unpacks into, and whether chance decides it.
    contents = models.TextField(blank=True, default="", db_default="")
    is_random = models.BooleanField(default=False, db_default=False)
    delivery = models.OneToOneField(Posting, models.PROTECT, null=True, related_name="order_line")
    reversal = models.OneToOneField(Posting, models.PROTECT, null=True, related_name="+")
    # When the money went back. Support may have taken the goods earlier, or there were none.
    reversed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(name="one_line_per_item", fields=["order", "itemid"]),
            models.CheckConstraint(
                name="line_is_sound", condition=Q(quantity__gt=0, amount__gte=0, worth__gte=0)
            ),
        ]
        triggers = triggers.never_deleted()

    def __str__(self) -> str:
        return self.description

    @property
    def has_goods_out(self) -> bool:
        """They were delivered, and have not been taken back."""
        return self.delivery_id is not None and self.reversal_id is None

    @property
    def is_taken_back(self) -> bool:
        """Support took the goods, and Steam still has the money."""
        return self.reversal_id is not None and self.reversed_at is None


class ReportCursor(models.Model):
    """How far one of Steam's reports has been read."""

    kind = models.TextField()
    is_sandbox = models.BooleanField()
    read_until = models.DateTimeField()
    last_read_at = models.DateTimeField(null=True)  # when it was last read to its end

    class Meta:
        constraints = [models.UniqueConstraint(name="one_cursor", fields=["kind", "is_sandbox"])]

    def __str__(self) -> str:
        return f"{self.kind} report"

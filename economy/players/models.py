from django.db import models

from economy.base import clock, searching, triggers
from economy.base.fields import UInt64Field


class Player(models.Model):
    """Exists from the first use of its Steam id. Its row is the lock on all that it holds."""

    steamid = UInt64Field(primary_key=True)
    name = models.TextField(blank=True, db_default="", default="")
    avatar_url = models.TextField(blank=True, db_default="", default="")
    created_at = models.DateTimeField(default=clock.now)
    # When to ask Steam for the name and avatar again; null while nobody needs them.
    profile_due_at = models.DateTimeField(null=True, blank=True, db_index=True)
    signed_in_at = models.DateTimeField(null=True, blank=True)
    looked_up_at = models.DateTimeField(null=True, blank=True)  # by staff, if never signed in
    erased_at = models.DateTimeField(null=True, blank=True)  # while set, no profile is fetched
    last_top_up_at = models.DateTimeField(null=True, blank=True)
    frozen_at = models.DateTimeField(null=True, blank=True)
    trade_banned_at = models.DateTimeField(null=True, blank=True)  # when Steam's ban was seen
    ban_check_due_at = models.DateTimeField(null=True, blank=True)
    # A site session is good only while it carries this number, so raising it ends them all.
    session_epoch = models.IntegerField(db_default=0, default=0)
    search_text = searching.SearchTextField(blank=True, db_collation="C", db_default="", default="")

    class Meta:
        indexes = [
            models.Index(name="player_name_start", fields=["search_text"]),
            searching.index(searching.Pieces("search_text"), name="player_name_pieces"),
            models.Index(
                fields=["steamid"],
                name="player_trade_banned",
                condition=models.Q(trade_banned_at__isnull=False),
            ),
        ]
        triggers = triggers.never_deleted()

    def __str__(self) -> str:
        return self.name or str(self.steamid)

    @property
    def is_frozen(self) -> bool:
        return self.frozen_at is not None


class ApiKey(models.Model):
    player = models.ForeignKey(Player, models.PROTECT, related_name="api_keys")
    label = models.TextField(blank=True)
    digest = models.TextField(unique=True)
    last_characters = models.TextField()
    created_at = models.DateTimeField(default=clock.now)
    revoked_at = models.DateTimeField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, blank=True)  # to within a few minutes
    # As `Player.session_epoch`, for the tokens that came from this key.
    token_epoch = models.IntegerField(db_default=0, default=0)

    def __str__(self) -> str:
        return f"…{self.last_characters}"


class SignIn(models.Model):
    """One sign-in to the site."""

    player = models.ForeignKey(Player, models.PROTECT, related_name="sign_ins", db_index=False)
    address = models.TextField()
    browser = models.TextField()
    epoch = models.IntegerField()  # the player's `session_epoch` that its session carries
    created_at = models.DateTimeField(default=clock.now, db_index=True)
    signed_out_at = models.DateTimeField(null=True)  # by "sign out everywhere"
    # Until then, a session of it that has ended can still report the account stolen.
    alarm_until = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["player", "-id"], name="sign_in_player")]

    def __str__(self) -> str:
        return f"{self.browser} at {self.address}"


def notification_kinds() -> list[tuple[str, str]]:
    """A function, so that a new kind needs no migration."""
    return [(kind.value, kind.label) for kind in Notification.Kind]


class Notification(models.Model):
    class Kind(models.TextChoices):
        OFFER_RECEIVED = "offer_received"
        OFFER_ACCEPTED = "offer_accepted"
        OFFER_ENDED = "offer_ended"
        OFFER_COUNTERED = "offer_countered"
        PRICE_REACHED = "price_reached"
        OUTBID = "outbid"
        UNDERCUT = "undercut"
        ITEM_SOLD = "item_sold"
        ORDER_FILLED = "order_filled"
        SOLD_TOO_LOW = "sold_too_low"
        BOUGHT_TOO_LOW = "bought_too_low"
        SOLD_TOO_HIGH = "sold_too_high"
        BOUGHT_TOO_HIGH = "bought_too_high"
        ORDER_ENDED = "order_ended"
        LISTING_ENDED = "listing_ended"
        SALE_REVERSED = "sale_reversed"
        ITEM_GRANTED = "item_granted"
        CASE_REPLIED = "case_replied"
        CASE_CLOSED = "case_closed"
        RECALLED = "recalled"

    player = models.ForeignKey(Player, models.PROTECT, related_name="notifications", db_index=False)
    kind = models.TextField(choices=notification_kinds)
    # Facts, not words: where they apply, `itemdefid`, `price`, `quantity` and a kind's own.
    facts = models.JSONField(default=dict)
    created_at = models.DateTimeField(default=clock.now)
    is_read = models.BooleanField(db_default=False, default=False)
    # Names what it is about, as in `offer:12`, if it is to be deleted when that is over.
    subject = models.TextField(null=True)  # noqa: DJ001
    shown_with = models.BigIntegerField(null=True)  # the newest of the group that it was read in

    class Meta:
        indexes = [
            models.Index(fields=["player", "is_read", "-id"], name="notification_player"),
            models.Index(
                fields=["subject"],
                name="notification_subject",
                condition=models.Q(subject__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return self.get_kind_display()

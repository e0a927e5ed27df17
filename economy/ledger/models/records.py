"""What is written beside postings: answers given, work owed, and audits."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q

from economy.base import clock, triggers
from economy.ledger.actors import Door
from economy.players.models import Player


class IdempotencyRecord(models.Model):
    door = models.TextField(choices=Door)
    caller = models.TextField()
    method = models.TextField()
    key = models.TextField()
    fingerprint = models.TextField()
    answer = models.JSONField()
    created_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="once_only", fields=["key", "caller", "method", "door"])
        ]
        triggers = triggers.append_only()

    def __str__(self) -> str:
        return f"{self.method} {self.key}"


class StaleInventory(models.Model):
    """Steam's cached copy of this inventory is out of date, and a flush is owed."""

    player = models.OneToOneField(Player, models.PROTECT, primary_key=True, related_name="+")
    # A flush deletes the row only if this is unchanged, so a change during the call is not lost.
    last_posting_id = models.BigIntegerField()
    due_at = models.DateTimeField(db_index=True)
    attempts = models.IntegerField(db_default=0, default=0)  # since the last that succeeded

    class Meta:
        verbose_name_plural = "stale inventories"

    def __str__(self) -> str:
        return f"Inventory of {self.player_id}"


def case_topics() -> list[tuple[str, str]]:
    """A function, so that a new topic needs no migration."""
    return [(topic.value, str(topic.label)) for topic in Case.Topic]


class Case(models.Model):
    """Something that needs a person."""

    class Topic(models.TextChoices):
        FAILED_STEAM_ROLLBACK = "failed_steam_rollback", "Steam could not roll a trade back"
        CHARGEBACK = "chargeback", "Chargeback"
        ORDER = "order", "Order needs attention"
        PLAYER_REPORT = "player_report", "Report from a player"
        STEAM_SUPPORT_REQUEST = "steam_support_request", "Request from Steam's support tool"
        ALERT = "alert", "Alert"
        DOUBLED_UNITS = "doubled_units", "Units that exist twice"

    topic = models.TextField(choices=case_topics)
    key = models.TextField()  # a repeat of the same event opens no second case
    player = models.ForeignKey(Player, models.PROTECT, null=True, related_name="cases")
    summary = models.TextField()
    details = models.JSONField(default=dict)
    opened_at = models.DateTimeField(default=clock.now)
    closed_at = models.DateTimeField(null=True)
    cents_at_stake = models.BigIntegerField(db_default=0, default=0)  # ranks the desk's queue
    taken_by = models.TextField(blank=True, db_default="", default="")  # an agent's name

    class Meta:
        indexes = [
            models.Index(name="case_open", fields=["opened_at"], condition=Q(closed_at=None)),
            models.Index(
                name="case_queue", fields=["-cents_at_stake", "-id"], condition=Q(closed_at=None)
            ),
        ]
        constraints = [models.UniqueConstraint(name="one_case", fields=["topic", "key"])]
        triggers = triggers.never_deleted()

    def __str__(self) -> str:
        return self.summary


class AuditRun(models.Model):
    started_at = models.DateTimeField()
    finished_at = models.DateTimeField()
    difference_count = models.BigIntegerField()
    first_differences = ArrayField(models.TextField())

    class Meta:
        triggers = triggers.append_only()

    def __str__(self) -> str:
        return f"Audit {self.pk}"

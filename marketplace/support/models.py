from io import BytesIO

import pgtrigger
from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q

from economy.base import clock, triggers
from economy.catalog.importing import File
from economy.players.models import Player


class Deed(models.Model):
    """What a member of staff did or asked for, and why."""

    action = models.TextField()  # a name in `actions.ACTIONS`
    arguments = models.JSONField()
    summary = models.TextField()
    reason = models.TextField()
    staff = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    player = models.ForeignKey(Player, models.PROTECT, null=True, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=clock.now)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.summary


class ApprovalRequest(Deed):
    """An action that mints, waiting for a supervisor."""

    is_approved = models.BooleanField(null=True)  # null until it is decided
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )

    class Meta:
        default_permissions = ()
        indexes = [
            models.Index(name="request_waiting", fields=["id"], condition=Q(is_approved=None))
        ]
        constraints = [
            models.CheckConstraint(
                name="request_has_a_decider",
                condition=Q(is_approved=None, decided_by=None)
                | Q(is_approved__isnull=False, decided_by__isnull=False),
            ),
            models.CheckConstraint(
                name="nobody_approves_their_own",
                condition=~Q(is_approved=True, decided_by=F("staff")),
            ),
        ]
        triggers = [
            pgtrigger.ReadOnly(name="only_decided", exclude=["is_approved", "decided_by"]),
            pgtrigger.Protect(
                name="decided_once",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition("OLD.is_approved IS NOT NULL"),
            ),
            *triggers.never_deleted(),
        ]


class LogEntry(Deed):
    """Written in the transaction of the change that it records."""

    class Outcome(models.TextChoices):
        DONE = "done"
        REQUESTED = "requested"
        APPROVED = "approved"
        REJECTED = "rejected", "Turned down"
        ASKED_STEAM = "asked_steam", "Asked Steam"

    outcome = models.TextField(choices=Outcome)
    request = models.ForeignKey(ApprovalRequest, models.PROTECT, null=True, related_name="entries")
    posting_ids = ArrayField(models.BigIntegerField(), default=list)

    class Meta:
        verbose_name_plural = "log entries"
        default_permissions = ()
        permissions = [
            ("view_desk", "Can see the support desk"),
            ("act", "Can take actions that mint nothing, and request those that do"),
            ("supervise", "Can mint, decide requests and import the catalog"),
            ("manage_staff", "Can manage staff accounts"),
        ]
        indexes = [
            models.Index(name="log_player", fields=["player", "created_at"]),
            models.Index(F("arguments__case_id"), name="log_case"),
        ]
        triggers = triggers.append_only()


class CatalogUpload(models.Model):
    """Files kept from their preview to their import, where every web server can reach them."""

    staff = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.TextField()
    content = models.BinaryField()  # the files, end to end
    parts = models.JSONField(null=True)  # the name and size of each, if there are several
    is_strict = models.BooleanField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name

    def files(self) -> list[File]:
        stream = BytesIO(self.content)
        return [File(name, stream.read(size)) for name, size in self.parts or [(self.name, -1)]]


class AlertCursor(models.Model):
    """One row: the alert rules have seen every posting up to this one."""

    posting_id = models.BigIntegerField(default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Alerts up to posting {self.posting_id}"

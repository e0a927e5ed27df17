from enum import StrEnum

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import Q

from economy.base.fields import UInt64Field

_NUMBERED = Q(position__isnull=False)


class Name(StrEnum):
    """The economy's events. The market's are in `offers.feed`."""

    START = "start"  # gives an empty log a position
    POSTING = "posting"
    SALE = "sale"  # a posting too
    PLAYER_FROZEN = "player_frozen"
    PLAYER_UNFROZEN = "player_unfrozen"
    CASE_OPENED = "case_opened"
    AUDIT_FAILED = "audit_failed"
    SITE_CHANGED = "site_changed"  # any page may look different, as after an import or a pause


class Event(models.Model):
    """Something that happened, written in the transaction that made it happen."""

    name = models.TextField()
    players = ArrayField(UInt64Field(), db_default=[])  # whose feeds and pages it concerns
    itemdefid = models.BigIntegerField(null=True)  # set if it changes that item's market
    # A posting's event names it and no more, since the journal has the rest.
    posting_id = models.BigIntegerField(null=True)
    data = models.JSONField(db_default={})
    # A trigger has no clock. If its row has no time either, this is set with the position.
    created_at = models.DateTimeField(null=True)
    position = models.BigIntegerField(null=True)  # given after the commit, by `reading.head`

    class Meta:
        # A writer pays for the first alone.
        indexes = [
            models.Index(name="event_unnumbered", fields=["id"], condition=Q(position=None)),
            GinIndex(name="event_players", fields=["players"], condition=_NUMBERED),
        ]
        constraints = [
            models.UniqueConstraint(name="event_position", fields=["position"], condition=_NUMBERED)
        ]

    def __str__(self) -> str:
        return f"Event {self.pk} ({self.name})"

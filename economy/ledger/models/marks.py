"""Marked credit: how it moved, and who has it now."""

import pgtrigger
from django.db import models
from django.db.models import Q

from economy.base import triggers
from economy.ledger.models import bookkeeping
from economy.ledger.models.journal import Posting
from economy.players.models import Player


class MarkedCredit(models.Model):
    """Cents of one player that one posting, such as a top-up, marked until one time."""

    player = models.ForeignKey(
        Player, models.PROTECT, related_name="+", db_constraint=False, db_index=False
    )
    origin = models.ForeignKey(
        Posting, models.PROTECT, related_name="+", db_constraint=False, db_index=False
    )
    ends_at = models.DateTimeField()
    # These cents are no longer in the player's funds: they repaid the player's debt.
    repaid_debt = models.BooleanField()

    class Meta:
        abstract = True


class Mark(MarkedCredit):
    """On the wallet and the hold together. One that has ended stays until its player next pays."""

    amount = models.BigIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="one_mark", fields=["player", "origin", "ends_at", "repaid_debt"]
            ),
            models.CheckConstraint(name="mark_not_negative", condition=Q(amount__gte=0)),
        ]
        triggers = [
            pgtrigger.Protect(
                name="changed_only_by_entries",
                operation=pgtrigger.Insert | pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Condition("pg_trigger_depth() = 0"),
            ),
            triggers.never_truncated(),
        ]

    def __str__(self) -> str:
        return f"Mark of posting {self.origin_id} on {self.player_id}"


class MarkEntry(MarkedCredit):
    """How a posting changed a mark. An entry for a mark that had ended only clears it away."""

    posting = models.ForeignKey(
        Posting, models.PROTECT, related_name="mark_entries", db_constraint=False
    )
    change = models.BigIntegerField()

    class Meta:
        verbose_name_plural = "mark entries"
        indexes = [models.Index(name="mark_entry_origin", fields=["origin"])]
        triggers = [bookkeeping.apply_mark_entries(), *triggers.append_only()]

    def __str__(self) -> str:
        return f"Mark entry {self.pk}"

import pgtrigger
from django.db import models
from django.db.models import Q

from economy.base import triggers
from economy.catalog.models import ItemDef


class Scope(models.TextChoices):
    MARKET = "market", "the market"
    STEAM = "steam", "trading on Steam"
    STORE = "store", "the store"
    GAME = "game", "granting and crafting"


class Pause(models.Model):
    """In force until it is resumed, and then the record of who stopped what, and why."""

    scope = models.TextField(choices=Scope)
    itemdef = models.ForeignKey(  # null for every item
        ItemDef, models.PROTECT, null=True, related_name="+", db_index=False
    )
    paused_at = models.DateTimeField()
    paused_by = models.TextField()
    reason = models.TextField()
    resumed_at = models.DateTimeField(null=True)
    resumed_by = models.TextField(blank=True)
    resume_reason = models.TextField(blank=True)

    class Meta:
        indexes = [
            models.Index(name="pause_in_force", fields=["scope"], condition=Q(resumed_at=None))
        ]
        triggers = [
            triggers.final("only_resumed", "scope", "paused_at", "paused_by", "reason"),
            pgtrigger.Protect(
                name="resumed_once",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition(
                    "OLD.resumed_at IS NOT NULL OR NEW.resumed_at IS NULL"
                ),
            ),
            *triggers.never_deleted(),
        ]

    def __str__(self) -> str:
        return f"{self.get_scope_display()}, for {self.itemdef or 'every item'}"

from django.db import models

from economy.base import clock, triggers
from economy.players.models import Player


class Erasure(models.Model):
    """Shows that a request was met, and whom to erase again after a backup is restored."""

    player = models.ForeignKey(Player, models.PROTECT, related_name="+")
    actor = models.TextField()
    reason = models.TextField()
    erased_at = models.DateTimeField(default=clock.now)

    class Meta:
        default_permissions = ()
        triggers = triggers.append_only()

    def __str__(self) -> str:
        return f"Erasure of {self.player_id}"

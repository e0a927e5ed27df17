from django.db import models

from economy.base import clock
from economy.players.models import Player


class Block(models.Model):
    """Kept until its player lifts it. That player's lock guards it."""

    player = models.ForeignKey(Player, models.PROTECT, related_name="+", db_index=False)
    blocked = models.ForeignKey(Player, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=clock.now)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_block", fields=["player", "blocked"])]

    def __str__(self) -> str:
        return f"{self.player_id} blocks {self.blocked_id}"

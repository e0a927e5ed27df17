"""The player's lock guards these rows. They are kept for good, since a `drop_limit` is for life."""

from datetime import timedelta

from django.db import models

from economy.catalog.models import ItemDef
from economy.players.models import Player


class Playtime(models.Model):
    player = models.OneToOneField(Player, models.PROTECT, primary_key=True, related_name="+")
    total = models.DurationField()
    last_heartbeat_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.total} by {self.player_id}"


class DropBudget(models.Model):
    """What a player has had from one generator or, with none, from all that share a budget."""

    player = models.ForeignKey(Player, models.PROTECT, related_name="+", db_index=False)
    generator = models.ForeignKey(
        ItemDef, models.PROTECT, null=True, related_name="+", db_index=False
    )
    drops = models.BigIntegerField(default=0)
    playtime_at_last_drop = models.DurationField(default=timedelta)
    window_opened_at = models.DateTimeField(null=True)
    drops_in_window = models.BigIntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_drop_budget", fields=["player", "generator"]),
            models.UniqueConstraint(
                name="one_shared_drop_budget", fields=["player"], condition=models.Q(generator=None)
            ),
        ]

    def __str__(self) -> str:
        return f"Drops of {self.generator_id or 'the shared budget'} for {self.player_id}"

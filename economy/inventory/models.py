from django.db import models

from economy.catalog.models import ItemDef
from economy.players.models import Player


class PromoClaim(models.Model):
    """When a player last got a promo. The player's lock guards it."""

    player = models.ForeignKey(Player, models.PROTECT, related_name="+", db_index=False)
    itemdef = models.ForeignKey(ItemDef, models.PROTECT, related_name="+", db_index=False)
    claimed_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_promo_claim", fields=["player", "itemdef"])
        ]

    def __str__(self) -> str:
        return f"Promo {self.itemdef_id} of {self.player_id}"

from django.db import models

from economy.players.models import Player


class OverlayLink(models.Model):
    """A way into the site that has not been used. It is deleted on use, or soon after it ends."""

    digest = models.TextField(primary_key=True)  # of the code, which only the game is told
    player = models.ForeignKey(Player, models.PROTECT, related_name="+", db_index=False)
    epoch = models.IntegerField()  # the player's `session_epoch` that the game token carried
    expires_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"A link for {self.player_id}"

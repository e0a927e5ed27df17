from django.db import models

from economy.base import clock, triggers
from economy.players.models import Player


class Wording(models.Model):
    """Terms as somebody read them, which the studio's file may no longer say."""

    digest = models.TextField(primary_key=True)
    text = models.TextField()

    class Meta:
        default_permissions = ()
        triggers = triggers.append_only()

    def __str__(self) -> str:
        return self.digest


class Acceptance(models.Model):
    player = models.ForeignKey(Player, models.PROTECT, related_name="+", db_index=False)
    version = models.TextField()  # the digest of terms.md, in whichever language it was read
    wording = models.ForeignKey(Wording, models.PROTECT, related_name="+", db_index=False)
    is_from_game = models.BooleanField()
    accepted_at = models.DateTimeField(default=clock.now)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(name="one_acceptance", fields=["player", "version"])]
        triggers = triggers.append_only()

    def __str__(self) -> str:
        return f"Terms accepted by {self.player_id}"

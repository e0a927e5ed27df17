from django.db import models

from economy.catalog.models import ItemDef
from economy.players.models import Player


class Watch(models.Model):
    """Kept until its player removes it."""

    player = models.ForeignKey(Player, models.PROTECT, related_name="+", db_index=False)
    itemdef = models.ForeignKey(ItemDef, models.PROTECT, related_name="+", db_index=False)
    price = models.BigIntegerField(null=True)  # alert when another player asks this or less
    when_outbid = models.BooleanField()
    when_undercut = models.BooleanField()

    class Meta:
        verbose_name_plural = "watches"
        constraints = [models.UniqueConstraint(name="one_watch", fields=["player", "itemdef"])]

    def __str__(self) -> str:
        return f"Watch {self.pk}"


class Alert(models.Model):
    """The last alert of one kind that a watch gave. The watch's row lock guards it."""

    watch = models.ForeignKey(Watch, models.CASCADE, related_name="alerts", db_index=False)
    kind = models.TextField()  # its notification's
    own_price = models.BigIntegerField()  # the player's target, bid or asking price at the time
    told_at = models.DateTimeField()
    has_passed = models.BooleanField(default=False)  # what it told of has since stopped being so

    class Meta:
        constraints = [models.UniqueConstraint(name="one_alert", fields=["watch", "kind"])]

    def __str__(self) -> str:
        return f"{self.kind} of watch {self.watch_id}"

    @property
    def subject(self) -> str:
        return f"{self.kind}:{self.watch_id}"

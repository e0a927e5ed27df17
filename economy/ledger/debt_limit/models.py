from django.db import models
from django.db.models import Q

from economy.base import clock
from economy.ledger.actors import Door


class AgentDebt(models.Model):
    """New debt that an agent left players with, on their own authority."""

    door = models.TextField(choices=Door)
    agent = models.TextField()
    cents = models.BigIntegerField()
    # Names work that is not finished. Until it is, `cents` is the most that it can come to.
    reserved_for = models.TextField(blank=True)
    created_at = models.DateTimeField(default=clock.now)

    class Meta:
        indexes = [
            models.Index(name="agent_debt", fields=["agent", "created_at"]),
            models.Index(
                name="agent_debt_reserved", fields=["reserved_for"], condition=~Q(reserved_for="")
            ),
        ]

    def __str__(self) -> str:
        return f"{self.cents} cents by {self.agent}"

from django.db import models
from django.db.models import Q

from economy.base.fields import UInt64Field


class CallbackLog(models.Model):
    """One call from Steam and how it ended. It is kept for `CALLBACK_LOG_DAYS`."""

    created_at = models.DateTimeField()
    method = models.TextField()
    # The call's `steamid` or `owner`, who need not be a player.
    steamid = UInt64Field(null=True)  # type: ignore[misc]
    succeeded = models.BooleanField()
    outcome = models.TextField()  # `ok`, or the refusal's code
    error = models.TextField(blank=True)
    parameters = models.JSONField(default=dict)  # never the key
    answer = models.JSONField(default=dict)  # of a POST only: a read can give a whole inventory

    class Meta:
        verbose_name = "call from Steam"
        verbose_name_plural = "calls from Steam"
        indexes = [
            models.Index(name="callback_failed", fields=["-id"], condition=Q(succeeded=False)),
            models.Index(
                name="callback_player",
                fields=["steamid", "-id"],
                condition=Q(steamid__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.method}: {self.outcome}"

from django.conf import settings
from django.db import models


class Invitation(models.Model):
    """While an account has one, its link is the only way in. Using the link deletes the row."""

    account = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="invitation"
    )
    digest = models.TextField(unique=True)
    expires_at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Invitation of account {self.pk}"

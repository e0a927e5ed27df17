"""What assets were made or changed to be, beside the moves that say how many there are."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from economy.base import triggers
from economy.ledger.models.holdings import Asset
from economy.ledger.models.journal import Posting

STATE_FIELDS = ("tags", "properties", "is_copy", "is_sandbox", "tradable_after", "settles_at")
STATE_COLUMNS = ", ".join(STATE_FIELDS)


class AssetState(models.Model):
    """An asset as a posting left it. One that has never had any of these has no row."""

    asset = models.ForeignKey(Asset, models.PROTECT, related_name="+", db_constraint=False)
    # None for an asset as it was found when 0.1.0, which kept no such record, was upgraded.
    posting = models.ForeignKey(
        Posting, models.PROTECT, null=True, related_name="+", db_constraint=False, db_index=False
    )
    tags = ArrayField(models.TextField())
    properties = models.JSONField()
    is_copy = models.BooleanField()
    is_sandbox = models.BooleanField()
    tradable_after = models.DateTimeField(null=True)
    settles_at = models.DateTimeField(null=True)

    class Meta:
        triggers = triggers.append_only()

    def __str__(self) -> str:
        return f"State of asset {self.asset_id}"

from django.db import models

from economy.base import triggers
from economy.base.fields import UInt64Field
from economy.ledger.models import Asset


class CopiedItem(models.Model):
    """Which asset stands for units of an item at the source. Written with the asset's posting."""

    asset = models.OneToOneField(Asset, models.PROTECT, primary_key=True, related_name="+")
    steamid = UInt64Field(db_index=True)
    itemid = UInt64Field(db_index=True)
    original_itemid = UInt64Field(db_index=True)
    itemdefid = models.BigIntegerField()
    quantity = models.BigIntegerField()

    class Meta:
        triggers = triggers.append_only()

    def __str__(self) -> str:
        return f"Item {self.itemid}, copied as asset {self.asset_id}"

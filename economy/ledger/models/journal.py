"""What happened. Rows are written once and never change."""

from typing import Any

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_noop

from economy.base import triggers
from economy.catalog.models import Currency, ItemDef
from economy.ledger.actors import Door
from economy.ledger.holders import Account, Holder
from economy.ledger.models import bookkeeping
from economy.players.models import Player


class Kind(models.TextChoices):
    GRANT = "grant", gettext_noop("Grant")
    PROMO = "promo", gettext_noop("Promotional grant")
    DROP = "drop", gettext_noop("Playtime drop")
    IMPORT = "import", gettext_noop("Import from Steam")
    CONSUME = "consume", gettext_noop("Consumption")
    EXCHANGE = "exchange", gettext_noop("Crafting")
    SPLIT = "split", gettext_noop("Stack split")
    MERGE = "merge", gettext_noop("Stack merge")
    MODIFY = "modify", gettext_noop("Modification")
    SALE = "sale", gettext_noop("Sale")
    HOLD = "hold", gettext_noop("Funds held for a buy order")
    RELEASE = "release", gettext_noop("Held funds released")
    STEAM_ESCROW = "steam_escrow", gettext_noop("Sent to Steam")
    STEAM_DELIVERY = "steam_delivery", gettext_noop("Delivered by Steam")
    STEAM_RETURN = "steam_return", gettext_noop("Returned by Steam")
    PURCHASE = "purchase", gettext_noop("Store purchase")
    REFUND = "refund", gettext_noop("Refund")
    CHARGEBACK = "chargeback", gettext_noop("Chargeback")
    ADJUSTMENT = "adjustment", gettext_noop("Balance adjustment")
    REMOVAL = "removal", gettext_noop("Removal by support")
    ROLLBACK = "rollback", gettext_noop("Rollback")
    REPAYMENT = "repayment", gettext_noop("Debt repayment")
    FORGIVENESS = "forgiveness", gettext_noop("Debt forgiveness")
    COLLECTION = "collection", gettext_noop("Collection of an item owed")
    RECALL = "recall", gettext_noop("Recall")


def posting_kinds() -> list[tuple[str, str]]:
    """A function, so that a new kind needs no migration."""
    return [(kind.value, str(kind.label)) for kind in Kind]


def _index_where_set(name: str, *fields: str) -> models.Index:
    return models.Index(name=name, fields=fields, condition=Q(**{f"{fields[0]}__isnull": False}))


class Posting(models.Model):
    kind = models.TextField(choices=posting_kinds)
    door = models.TextField(choices=Door)
    actor = models.TextField()
    reason = models.TextField(blank=True)
    # What the outside world calls this event: a Steam trade id or an order id.
    reference = models.TextField(blank=True)
    details = models.JSONField(default=dict)
    reverses = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="reversals", db_index=False
    )
    created_at = models.DateTimeField()

    class Meta:
        indexes = [
            _index_where_set("posting_reverses", "reverses"),
            models.Index(
                name="posting_reference", fields=["reference"], condition=~Q(reference="")
            ),
        ]
        triggers = triggers.append_only()

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.pk}"


# `apply_moves` already proves these links. A foreign key would also have every sale share-lock
# the wallet's row.
_UNCHECKED: dict[str, Any] = {"db_constraint": False, "db_index": False, "related_name": "+"}


class Move(models.Model):
    """One amount leaves one holder and reaches another, so a posting balances by its shape.

    A move from an asset to itself records a change of its tags or properties.
    """

    posting = models.ForeignKey(Posting, models.PROTECT, related_name="moves")
    created_at = models.DateTimeField()  # the posting's, here so that histories use one index
    amount = models.BigIntegerField()
    currency = models.ForeignKey(Currency, models.PROTECT, null=True, **_UNCHECKED)
    itemdef = models.ForeignKey(ItemDef, models.PROTECT, null=True, **_UNCHECKED)
    source_account = models.TextField(choices=Account)
    source_player = models.ForeignKey(Player, models.PROTECT, null=True, **_UNCHECKED)
    source_asset = models.ForeignKey("Asset", models.PROTECT, null=True, **_UNCHECKED)
    target_account = models.TextField(choices=Account)
    target_player = models.ForeignKey(Player, models.PROTECT, null=True, **_UNCHECKED)
    target_asset = models.ForeignKey("Asset", models.PROTECT, null=True, **_UNCHECKED)
    # Units leave a stack oldest first, unless a correction names them: those that the move `lot`
    # brought, from `lot_offset` on. A copy from the mint or from escrow stands in for these.
    lot = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)
    lot_offset = models.BigIntegerField(null=True)

    class Meta:
        indexes = [
            _index_where_set("move_source_player", "source_player", "created_at"),
            _index_where_set("move_target_player", "target_player", "created_at"),
            _index_where_set("move_source_asset", "source_asset"),
            _index_where_set("move_target_asset", "target_asset"),
            _index_where_set("move_lot", "lot"),
            # A player's Steam trades, which bots poll, without reading past their sales.
            models.Index(
                name="move_to_escrow",
                fields=["source_player", "created_at"],
                condition=Q(target_account=Account.ESCROW),
            ),
            models.Index(
                name="move_from_escrow",
                fields=["target_player", "created_at"],
                condition=Q(source_account=Account.ESCROW),
            ),
        ]
        constraints = [
            models.CheckConstraint(name="move_amount_is_positive", condition=Q(amount__gt=0)),
            models.CheckConstraint(
                name="modification_keeps_its_holder",
                condition=~Q(source_asset=F("target_asset")) | Q(source_player=F("target_player")),
            ),
        ]
        triggers = [bookkeeping.apply_moves(), *triggers.append_only()]

    def __str__(self) -> str:
        return f"Move {self.pk}"

    @property
    def source(self) -> Holder:
        return Holder(self.source_account, self.source_player_id)

    @property
    def target(self) -> Holder:
        return Holder(self.target_account, self.target_player_id)

    @property
    def is_modification(self) -> bool:
        return self.source_asset_id is not None and self.source_asset_id == self.target_asset_id


class Remedy(models.Model):
    """How much of a move a later posting made good, by whatever means."""

    posting = models.ForeignKey(Posting, models.PROTECT, related_name="remedies")
    move = models.ForeignKey(Move, models.PROTECT, related_name="remedies")
    amount = models.BigIntegerField()

    class Meta:
        verbose_name_plural = "remedies"
        constraints = [
            models.CheckConstraint(name="remedy_amount_is_positive", condition=Q(amount__gt=0))
        ]
        triggers = [bookkeeping.limit_remedies(), *triggers.append_only()]

    def __str__(self) -> str:
        return f"{self.amount} of move {self.move_id}"

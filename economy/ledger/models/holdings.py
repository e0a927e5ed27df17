"""Who holds what now. The journal's trigger keeps the amounts."""

from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q

from economy.base import clock, triggers
from economy.base.fields import UInt64Field
from economy.catalog.models import Currency, ItemDef
from economy.ledger import holders
from economy.ledger.models import bookkeeping
from economy.ledger.models.journal import Move, Posting
from economy.players.models import Player


class Balance(models.Model):
    player = models.ForeignKey(Player, models.PROTECT, related_name="balances", db_index=False)
    currency = models.ForeignKey(Currency, models.PROTECT, related_name="+", db_index=False)
    available = models.BigIntegerField(db_default=0, default=0)
    held = models.BigIntegerField(db_default=0, default=0)
    debt = models.BigIntegerField(db_default=0, default=0)

    class Meta:
        indexes = [models.Index(name="balance_debt", fields=["-debt"], condition=Q(debt__gt=0))]
        constraints = [
            models.UniqueConstraint(name="one_balance", fields=["player", "currency"]),
            models.CheckConstraint(
                name="balance_not_negative", condition=Q(available__gte=0, held__gte=0, debt__gte=0)
            ),
        ]
        triggers = [
            triggers.final("keeps_its_holder", "player_id", "currency_id"),
            *bookkeeping.changed_only_by_moves("available", "held", "debt"),
            *triggers.never_deleted(),
        ]

    def __str__(self) -> str:
        return f"Currency {self.currency_id} of {self.player_id}"


class EscrowBalance(models.Model):
    """Unowned currency has no id in Steam's calls, so it is pooled."""

    currency = models.OneToOneField(Currency, models.PROTECT, primary_key=True, related_name="+")
    amount = models.BigIntegerField(db_default=0, default=0)

    class Meta:
        constraints = [
            models.CheckConstraint(name="escrow_not_negative", condition=Q(amount__gte=0))
        ]
        triggers = [
            triggers.final("keeps_its_currency", "currency_id"),
            *bookkeeping.changed_only_by_moves("amount"),
            *triggers.never_deleted(),
        ]

    def __str__(self) -> str:
        return f"Currency {self.currency_id} in escrow"


class Origin(models.TextChoices):
    """How an asset reached its holder. Game servers read these values."""

    GRANT = "external", "Granted"
    PROMO = "promo", "Promotion"
    PLAYTIME = "playtime", "Dropped for playtime"
    EXCHANGE = "exchange", "Crafted"
    IMPORT = "import", "Imported from Steam"
    PURCHASE = "purchase", "Bought in the store"
    SALE = "market", "Bought on the market"
    TRADE = "trade", "Traded on Steam"
    ROLLBACK = "rollback", "Returned by support"


class AssetQuerySet(models.QuerySet["Asset"]):
    def held_by(self, steamid: int) -> "AssetQuerySet":
        return self.filter(owner=steamid, quantity__gt=0)

    def in_escrow(self) -> "AssetQuerySet":
        return self.filter(owner=None, quantity__gt=0)


class Asset(models.Model):
    """A stack of like units with one holder for life. At quantity 0 it is gone for good."""

    id = UInt64Field(primary_key=True)
    itemdef = models.ForeignKey(ItemDef, models.PROTECT, related_name="+", db_index=False)
    # In Steam's escrow an asset has no owner, and the sender's lock guards it.
    owner = models.ForeignKey(Player, models.PROTECT, null=True, related_name="+", db_index=False)
    sender = models.ForeignKey(Player, models.PROTECT, null=True, related_name="+", db_index=False)
    quantity = models.BigIntegerField(default=0)
    tags = ArrayField(models.TextField(), default=list)  # its own, sorted, each `category:value`
    properties = models.JSONField(default=dict)
    origin = models.TextField(choices=Origin)
    is_copy = models.BooleanField(default=False)  # minted to make up for a lost item
    is_sandbox = models.BooleanField(default=False)  # from a test purchase; never tradable
    tradable_after = models.DateTimeField(null=True)
    settles_at = models.DateTimeField(null=True)  # until then Steam may roll its trade back
    parent = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)
    original_id = UInt64Field()
    posting = models.ForeignKey(Posting, models.PROTECT, related_name="+", db_index=False)
    acquired_at = models.DateTimeField()
    changed_at = models.DateTimeField()  # of anything, quantity included
    modified_at = models.DateTimeField(null=True)  # of tags or properties

    objects = AssetQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(
                name="asset_held", fields=["owner", "itemdef"], condition=Q(quantity__gt=0)
            ),
            models.Index(
                name="asset_in_escrow",
                fields=["acquired_at"],
                condition=Q(owner=None, quantity__gt=0),
            ),
        ]
        constraints = [
            models.CheckConstraint(name="stack_not_negative", condition=Q(quantity__gte=0)),
            models.CheckConstraint(
                name="asset_has_owner_or_sender",
                condition=Q(owner=None, sender__isnull=False) | Q(owner__isnull=False, sender=None),
            ),
        ]
        triggers = [
            triggers.final(
                "never_changes_hands",
                *("id", "itemdef_id", "owner_id", "sender_id"),
                *("parent_id", "original_id", "posting_id"),
            ),
            *bookkeeping.changed_only_by_moves("quantity"),
            *triggers.never_deleted(),
        ]

    def __str__(self) -> str:
        return f"Asset {self.pk}"

    @property
    def holder(self) -> holders.Holder:
        return holders.ESCROW if self.owner_id is None else holders.player(self.owner_id)

    @property
    def is_trade_locked(self) -> bool:
        return self.tradable_after is not None and self.tradable_after > clock.now()

    @property
    def is_settling(self) -> bool:
        return self.settles_at is not None and self.settles_at > clock.now()


# A claim that names only an asset in escrow has these filled in by its trigger.
_DERIVED_LINK: dict[str, Any] = {"db_default": None, "related_name": "+", "db_index": False}


class Claim(models.Model):
    """Units that a player owes back and that are beyond reach, as in Steam's escrow."""

    player = models.ForeignKey(Player, models.PROTECT, **_DERIVED_LINK)
    itemdef = models.ForeignKey(ItemDef, models.PROTECT, **_DERIVED_LINK)
    asset = models.ForeignKey(Asset, models.PROTECT, related_name="claims")  # where they were
    posting = models.ForeignKey(Posting, models.PROTECT, related_name="claims")
    # They are among `lot_size` units of those that the move `lot` carried, from `lot_offset` on.
    lot = models.ForeignKey(Move, models.PROTECT, **_DERIVED_LINK)
    lot_offset = models.BigIntegerField(default=0)
    lot_size = models.BigIntegerField(default=0)
    claimed = models.BigIntegerField(default=0)
    quantity = models.BigIntegerField()  # still outstanding
    worth = models.BigIntegerField()  # cents owed instead, if they all go to someone else
    # `lot` is a sale's, and the player gets the price of each unit that is collected.
    refunds_price = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(
                name="claim_outstanding", fields=["player", "itemdef"], condition=Q(quantity__gt=0)
            )
        ]
        constraints = [
            models.CheckConstraint(
                name="claim_not_negative", condition=Q(quantity__gte=0, worth__gte=0)
            )
        ]
        triggers = [bookkeeping.describe_claim(), *triggers.never_deleted()]

    def __str__(self) -> str:
        return f"Claim on asset {self.asset_id}"

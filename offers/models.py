import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_noop

from economy.base import triggers
from economy.base.fields import UInt64Field
from economy.catalog.models import ItemDef
from economy.ledger.models import Asset, Posting
from economy.players.models import Player
from offers.pricing import HIGHEST_PRICE


def _player_field() -> "models.ForeignKey[Player, Player]":
    return models.ForeignKey(Player, models.PROTECT, related_name="+", db_index=False)


def _itemdef_field() -> "models.ForeignKey[ItemDef, ItemDef]":
    # Definitions are never deleted, and a constraint would have a popular item's sales all
    # share-lock one row.
    return models.ForeignKey(
        ItemDef, models.PROTECT, related_name="+", db_index=False, db_constraint=False
    )


_OPEN = Q(quantity__gt=0)


class Listing(models.Model):
    """Units of an asset for sale. At quantity 0 it has ended, for good.

    The trigger `listing_follows_asset` shrinks or ends it with its asset, so the row is always
    true and `economy` needs no knowledge of it.
    """

    asset = models.ForeignKey(Asset, models.PROTECT, related_name="listings")
    seller = _player_field()
    itemdef = _itemdef_field()
    price = models.BigIntegerField()
    quantity = models.BigIntegerField()
    listed_at = models.DateTimeField()  # its place in the queue; a new price starts it again

    class Meta:
        indexes = [
            models.Index(
                name="listing_book",
                fields=["itemdef", "price", "listed_at", "id"],
                include=["quantity"],
                condition=_OPEN,
            ),
            models.Index(name="listing_seller", fields=["seller"], condition=_OPEN),
        ]
        constraints = [
            models.UniqueConstraint(
                name="one_listing_per_asset", fields=["asset"], condition=_OPEN
            ),
            models.CheckConstraint(
                name="listing_in_range",
                condition=Q(price__range=(1, HIGHEST_PRICE), quantity__gte=0),
            ),
        ]
        triggers = triggers.never_deleted()

    def __str__(self) -> str:
        return f"Listing {self.pk}"


class Offer(models.Model):
    """A price proposed for one unit of a listing. Its funds are checked, not held."""

    class Status(models.IntegerChoices):
        ACTIVE = 0, gettext_noop("Active")
        ACCEPTED = 1, gettext_noop("Accepted")
        DECLINED = 2, gettext_noop("Declined")
        REMOVED = 3, gettext_noop("Removed")
        INVALID_BALANCE = -1, gettext_noop("Not enough balance")
        EXPIRED = -2, gettext_noop("Expired")
        INVALID_ITEM = -3, gettext_noop("Item no longer available")

    listing = models.ForeignKey(Listing, models.PROTECT, related_name="offers", db_index=False)
    buyer = _player_field()
    seller = _player_field()
    price = models.BigIntegerField()
    status = models.SmallIntegerField(choices=Status, default=Status.ACTIVE)
    is_read = models.BooleanField(default=False)
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(name="offer_buyer", fields=["buyer", "-id"]),
            models.Index(name="offer_seller", fields=["seller", "-id"]),
            models.Index(name="offer_active", fields=["id"], condition=Q(status=0)),
            models.Index(name="offer_active_buyer", fields=["buyer"], condition=Q(status=0)),
            models.Index(name="offer_active_seller", fields=["seller"], condition=Q(status=0)),
        ]
        constraints = [
            models.UniqueConstraint(
                name="one_offer_per_buyer", fields=["listing", "buyer"], condition=Q(status=0)
            ),
            models.CheckConstraint(
                name="offer_in_range",
                condition=Q(price__range=(0, HIGHEST_PRICE), status__range=(-3, 3)),
            ),
        ]
        triggers = [
            pgtrigger.Protect(
                name="status_is_final",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition("OLD.status <> 0 AND NEW.status <> OLD.status"),
            ),
            *triggers.never_deleted(),
        ]

    def __str__(self) -> str:
        return f"Offer {self.pk}"


class OfferBar(models.Model):
    """An item that takes no offers. It can still be listed and bought."""

    itemdef = models.OneToOneField(ItemDef, models.PROTECT, primary_key=True, related_name="+")

    def __str__(self) -> str:
        return f"No offers on item {self.itemdef_id}"


class BuyOrder(models.Model):
    """A standing bid, with price times quantity held. At quantity 0 it has ended."""

    buyer = _player_field()
    itemdef = _itemdef_field()
    price = models.BigIntegerField()
    quantity = models.BigIntegerField()
    placed_at = models.DateTimeField()  # its place in the queue
    tags = ArrayField(models.TextField(), db_default=[], default=list)  # that a copy must have

    class Meta:
        indexes = [
            models.Index(
                name="buy_order_book",
                fields=["itemdef", "-price", "placed_at", "id"],
                include=["quantity"],
                condition=_OPEN,
            )
        ]
        constraints = [
            models.UniqueConstraint(
                name="one_buy_order_per_item", fields=["buyer", "itemdef"], condition=_OPEN
            ),
            models.CheckConstraint(
                name="buy_order_in_range",
                condition=Q(price__range=(1, HIGHEST_PRICE), quantity__gte=0),
            ),
        ]
        triggers = triggers.never_deleted()

    def __str__(self) -> str:
        return f"Buy order {self.pk}"


class Sale(models.Model):
    """The market's view of a sale posting, whose id it shares. Price and fee are per unit."""

    posting = models.OneToOneField(Posting, models.PROTECT, primary_key=True, related_name="+")
    listing = models.ForeignKey(Listing, models.PROTECT, related_name="sales", db_index=False)
    offer = models.ForeignKey(
        Offer, models.PROTECT, null=True, related_name="sales", db_index=False
    )
    buy_order = models.ForeignKey(
        BuyOrder, models.PROTECT, null=True, related_name="sales", db_index=False
    )
    itemdef = _itemdef_field()
    seller = _player_field()
    buyer = _player_field()
    price = models.BigIntegerField()
    fee = models.BigIntegerField()
    quantity = models.BigIntegerField()
    created_at = models.DateTimeField()
    reversal = models.ForeignKey(
        Posting, models.PROTECT, null=True, related_name="+", db_index=False
    )
    is_rolled_up = models.BooleanField(db_default=False, default=False)  # into `DailySales`
    # What the price guard made of it. A sale that is far off may be too small to be unusual.
    usual_price = models.BigIntegerField(null=True)
    is_far_off = models.BooleanField(db_default=False, default=False)
    is_unusual = models.BooleanField(db_default=False, default=False)
    held_until = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(
                name="sale_let_pass",
                fields=["seller", "buyer", "created_at"],
                condition=Q(is_far_off=True, is_unusual=False),
            ),
            models.Index(
                name="sale_not_rolled_up", fields=["itemdef"], condition=Q(is_rolled_up=False)
            ),
            models.Index(name="sale_itemdef", fields=["itemdef", "-created_at"]),
            models.Index(name="sale_seller", fields=["seller", "-created_at"]),
            models.Index(name="sale_buyer", fields=["buyer", "-created_at"]),
        ]
        constraints = [
            models.UniqueConstraint(
                name="one_sale_per_offer", fields=["offer"], condition=Q(offer__isnull=False)
            )
        ]
        triggers = [
            pgtrigger.ReadOnly(name="terms_are_final", exclude=["reversal", "is_rolled_up"]),
            *triggers.never_deleted(),
        ]

    def __str__(self) -> str:
        return f"Sale {self.pk}"


class PriceVote(models.Model):
    """The last price at which two players traded an item. Their locks guard it."""

    itemdef = _itemdef_field()
    one_id = UInt64Field()  # the lower Steam id
    other_id = UInt64Field()
    sale_id = models.BigIntegerField()
    price = models.BigIntegerField()
    sold_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(name="vote_newest", fields=["itemdef", "-sold_at", "-sale_id"])]
        constraints = [
            models.UniqueConstraint(name="one_vote", fields=["one_id", "other_id", "itemdef"])
        ]

    def __str__(self) -> str:
        return f"Vote of sale {self.sale_id}"


class DailySales(models.Model):
    """The sum of an item's rolled-up sales on a UTC day, less those that were reversed."""

    itemdef = _itemdef_field()
    day = models.DateField()
    units = models.DecimalField(max_digits=30, decimal_places=0)
    total = models.DecimalField(max_digits=30, decimal_places=0)  # cents; may pass 64 bits

    class Meta:
        verbose_name_plural = "daily sales"
        constraints = [models.UniqueConstraint(name="one_row_per_day", fields=["itemdef", "day"])]

    def __str__(self) -> str:
        return f"Item {self.itemdef_id} on {self.day}"


class Sweep(models.Model):
    """One row: how the last complete sweep of the offers went."""

    finished_at = models.DateTimeField()
    offers_closed = models.BigIntegerField()

    def __str__(self) -> str:
        return f"Sweep at {self.finished_at}"

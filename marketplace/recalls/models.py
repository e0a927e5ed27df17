from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q, QuerySet

from economy.base import clock
from economy.base.fields import UInt64Field
from economy.catalog.models import Currency
from economy.ledger.holders import Account
from economy.ledger.models import Kind, Move
from economy.ledger.rollback.recalls import Terms
from economy.players.models import Player


class Source(models.TextChoices):
    GRANT = "grant", "Granted or credited"
    PROMO = "promo", "Claimed as a promo"
    DROP = "drop", "Dropped for playtime"
    CRAFT = "craft", "Crafted or opened"


_KINDS: dict[str, tuple[Kind, ...]] = {
    Source.GRANT: (Kind.GRANT, Kind.ADJUSTMENT),
    Source.PROMO: (Kind.PROMO,),
    Source.DROP: (Kind.DROP,),
    Source.CRAFT: (Kind.EXCHANGE,),
}


def source_of(kind: str) -> str | None:
    """None if what a posting of this kind made is never recalled."""
    return next((source for source, kinds in _KINDS.items() if kind in kinds), None)


class Recall(models.Model):
    """What to recall never changes. Another choice is another recall, with its own preview."""

    class Status(models.TextChoices):
        PREVIEWING = "previewing", "Being previewed"
        PREVIEWED = "previewed", "Previewed"
        RUNNING = "running", "Running"
        STOPPED = "stopped", "Stopped"
        DONE = "done", "Done"

    itemdefids = ArrayField(models.BigIntegerField(), default=list)
    currency = models.ForeignKey(Currency, models.PROTECT, null=True, related_name="+")
    sources = ArrayField(models.TextField(choices=Source))
    made_from = models.DateTimeField()
    made_until = models.DateTimeField()
    left_out = ArrayField(UInt64Field(), default=list)
    worths = ArrayField(models.BigIntegerField(), default=list)  # in cents, one for each item
    status = models.TextField(choices=Status, default=Status.PREVIEWING)
    agent = models.TextField(blank=True)  # who last started it
    reason = models.TextField(blank=True)
    created_at = models.DateTimeField(default=clock.now)
    changed_at = models.DateTimeField(default=clock.now)  # of the status

    def __str__(self) -> str:
        return f"Recall {self.pk}"

    @property
    def terms(self) -> Terms:
        return Terms(dict(zip(self.itemdefids, self.worths, strict=True)), set(self.left_out))

    @property
    def mints(self) -> QuerySet[Move]:
        """Every move that it describes, remedied or not."""
        what = Q(currency=self.currency_id) if self.currency_id else Q(itemdef__in=self.itemdefids)
        return Move.objects.exclude(target_player__in=self.left_out).filter(
            what,
            source_account=Account.MINT,
            target_account=Account.PLAYER,
            created_at__gte=self.made_from,
            created_at__lt=self.made_until,
            posting__kind__in=[kind for source in self.sources for kind in _KINDS[source]],
        )


class Share(models.Model):
    """Some of the postings that made recalled units for one player, dealt with at one time.

    The figures are the preview's until the share is done, and then what happened.
    """

    class Status(models.TextChoices):
        NEW = "new"
        PREVIEWED = "previewed"
        DONE = "done"
        FAILED = "failed"

    recall = models.ForeignKey(Recall, models.CASCADE, related_name="shares")
    player = models.ForeignKey(Player, models.PROTECT, related_name="+", db_index=False)
    posting_ids = ArrayField(models.BigIntegerField())
    status = models.TextField(choices=Status, default=Status.NEW)
    problem = models.TextField(blank=True)
    made = models.BigIntegerField(default=0)
    held = models.BigIntegerField(default=0)
    sold = models.BigIntegerField(default=0)
    in_escrow = models.BigIntegerField(default=0)
    gone = models.BigIntegerField(default=0)
    refunded = models.BigIntegerField(default=0)  # cents
    charged = models.BigIntegerField(default=0)  # cents

    class Meta:
        indexes = [models.Index(name="share_next", fields=["recall", "status", "id"])]

    def __str__(self) -> str:
        return f"The share of {self.player_id} in recall {self.recall_id}"


FIGURES = ("made", "held", "sold", "in_escrow", "gone", "refunded", "charged")

"""A player's stacks, with those together that only their ids and their history tell apart."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import Case, F, FilteredRelation, Max, Q, QuerySet, Sum, When
from django.db.models.functions import TruncMinute

from economy.base import clock
from economy.ledger.models import Asset
from offers import book
from offers.models import Listing
from offers.stale_forms.shown import Shown

MOST_STACKS = 200  # of one group, that a form can name


class Member(NamedTuple):
    asset: Asset
    listing: Listing | None

    @property
    def shown(self) -> Shown:
        return Shown.of_stack(self.asset, self.listing)


@dataclass(frozen=True)
class Group:
    """All are unlisted, or wholly listed at one price. A partly listed stack stands alone."""

    members: list[Member]  # the oldest, if there are more than `MOST_STACKS`
    held: int  # units, in all of its stacks

    @property
    def asset(self) -> Asset:
        return self.members[0].asset

    @property
    def listing(self) -> Listing | None:
        return self.members[0].listing

    @property
    def units(self) -> int:
        """What a price for the group applies to: the units listed or, if none are, those held."""
        return sum((each.listing or each.asset).quantity for each in self.members)

    @property
    def most_units(self) -> int:
        return sum(each.asset.quantity for each in self.members)


def rows_of(held: QuerySet[Asset]) -> QuerySet[Any, Any]:
    """A row for each group, the most recently acquired first. `load` reads a page of them."""
    now = clock.now()
    listing = FilteredRelation("listings", condition=Q(listings__quantity__gt=0))
    terms = {
        "price": F("listing__price"),
        "least": F("listing__least_price__price"),
        "alone": Case(When(listing__quantity__lt=F("quantity"), then="pk")),
        "locked": Case(When(tradable_after__gt=now, then=TruncMinute("tradable_after"))),
        "settling": Case(When(settles_at__gt=now, then=TruncMinute("settles_at"))),
    }
    alike = held.annotate(listing=listing).values(
        "itemdef", "tags", "properties", "is_copy", "is_sandbox", **terms
    )
    return alike.annotate(
        ids=ArrayAgg("pk", order_by="pk"),
        held=Sum("quantity"),
        latest=Max("acquired_at"),
        last_id=Max("pk"),
    ).order_by("-latest", "-last_id")


def load(rows: Sequence[Any]) -> list[Group]:
    named = [[int(each) for each in row["ids"][:MOST_STACKS]] for row in rows]
    asset_ids = [each for ids in named for each in ids]
    assets = Asset.objects.select_related("itemdef").in_bulk(asset_ids)
    on_sale = book.open_listings().filter(asset__in=asset_ids).select_related("least_price")
    listed = {each.asset_id: each for each in on_sale}
    return [
        Group([Member(assets[each], listed.get(each)) for each in ids], row["held"])
        for row, ids in zip(rows, named, strict=True)
    ]


def holding(steamid: int, asset_ids: Collection[int]) -> list[Group]:
    """The player's groups that hold any of these stacks."""
    held = Asset.objects.held_by(steamid)
    rows = rows_of(held.filter(itemdef__in=held.filter(pk__in=asset_ids).values("itemdef")))
    return load([row for row in rows if not set(row["ids"]).isdisjoint(asset_ids)])

"""Repricing for a bot whose list of ids is older than its last sales."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Case, Exists, OuterRef, Q, Subquery, When

from economy.ledger import locks
from economy.ledger.models import Asset
from offers import listings
from offers.models import Listing, Sale
from offers.sales import Receipt


class Outcome(NamedTuple):
    receipts: list[Receipt]
    skipped: list[int]  # asset ids


@locks.transaction()
def list_unsold(
    *, seller: int, asset_ids: Sequence[int], price: int, amount: int | None = None
) -> Outcome:
    """List or reprice all but those that have sold or otherwise left the inventory."""
    asset_ids = listings.distinct_ids(asset_ids)
    listings.lock_for_listing(seller, asset_ids, price)
    gone = _gone(seller, asset_ids)
    receipts = []
    if left := [each for each in asset_ids if each not in gone]:
        receipts = listings.list_assets(seller=seller, asset_ids=left, price=price, amount=amount)
    return Outcome(receipts, [each for each in asset_ids if each in gone])


def _gone(seller: int, asset_ids: list[int]) -> set[int]:
    """A stack whose listed part has sold counts too, or the part kept back would be listed."""
    sales = Sale.objects.filter(
        seller=seller, listing=OuterRef("pk"), created_at__gte=OuterRef("listed_at")
    )
    is_sold = Case(When(Exists(sales), quantity=0, then=True), default=False)
    last_listing = Listing.objects.filter(asset=OuterRef("pk")).order_by("-pk")
    has_sold = last_listing.annotate(has_sold=is_sold).values("has_sold")
    own = Asset.objects.filter(owner=seller, pk__in=asset_ids).alias(sold=Subquery(has_sold[:1]))
    return set(own.filter(Q(quantity=0) | Q(sold=True)).values_list("pk", flat=True))

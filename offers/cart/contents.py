"""Reading a cart, and forgetting what has lain in one for too long."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import timedelta

from django.db.models import QuerySet

from economy.base import batching, clock
from economy.ledger.drafts import merge_key
from economy.ledger.models import Asset
from offers.cart.models import CartLine

KEPT_FOR = timedelta(days=30)


def lines_of(buyer: int) -> QuerySet[CartLine]:
    """In the order that they were added, each with its listing, asset and item."""
    lines = CartLine.objects.filter(buyer=buyer).order_by("pk")
    return lines.select_related("listing__asset", "listing__itemdef")


def piles(lines: Iterable[CartLine]) -> list[list[CartLine]]:
    """Lines of like items at one price together, whoever sells them."""
    alike = defaultdict(list)
    for line in lines:
        alike[likeness(line.listing.asset), line.price].append(line)
    return list(alike.values())


def likeness(asset: Asset) -> tuple[object, ...]:
    """Equal for assets that differ in nothing but their ids and their owners."""
    return merge_key(asset)[1:]


def prune() -> None:
    batching.delete(CartLine.objects.filter(added_at__lt=clock.now() - KEPT_FOR))

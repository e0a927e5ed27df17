"""Bringing a cart up to date with the market. It never comes to cost more."""

from typing import NamedTuple

from django.db.models import Q

from economy.ledger import locks
from offers import book
from offers.cart import filling
from offers.cart.models import CartLine, Problem
from offers.models import Listing


class Repair(NamedTuple):
    """What became of a line that could not be bought. With no `successor` it was removed."""

    line_id: int
    problem: Problem
    listing: Listing
    price: int  # that the line had
    successor: Listing | None  # `listing` itself, if the line only shrank


@locks.transaction()
def update(*, buyer: int) -> list[Repair]:
    """Swap each outdated line for an equal item at no higher a price, shrink it, or remove it."""
    held = filling.lock_cart(buyer)
    taken, repairs = set(held), []
    for line in held.values():
        if (problem := line.problem) is None:
            continue
        successor = _equal_to(line, taken)
        if successor is None and problem is Problem.TOO_FEW:
            successor = line.listing
        repairs.append(Repair(line.pk, problem, line.listing, line.price, successor))
        if successor is None:
            line.delete()
            continue
        taken.add(successor.pk)
        line.listing, line.price = successor, successor.price
        line.quantity = min(line.quantity, successor.quantity)
        line.save()
    return repairs


def _equal_to(line: CartLine, taken: set[int]) -> Listing | None:
    """Only a plain item has an equal: one without tags or properties, then and now."""
    asset = line.listing.asset
    if asset.tags or asset.properties or (asset.modified_at and asset.modified_at >= line.added_at):
        return None
    plain = book.listings_of(asset.itemdef_id).filter(asset__tags=[], asset__properties={})
    others = plain.exclude(Q(seller=line.buyer_id) | Q(pk__in=taken))
    return others.filter(price__lte=line.price, quantity__gte=line.quantity).first()

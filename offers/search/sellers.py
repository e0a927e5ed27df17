"""All that one player has for sale."""

from typing import Any

from django.db.models import QuerySet

from economy.catalog import names
from offers import book
from offers.models import Listing


def listings_by(seller: int, *, search: str = "", sort: str = "") -> QuerySet[Listing]:
    """Each with its asset and its item. `sort` is `cheapest`, `dearest` or `name`; else newest."""
    orderings: dict[str, list[Any]] = {
        "cheapest": ["price"],
        "dearest": ["-price"],
        "name": [names.order("itemdef__"), "price"],
    }
    found = book.open_listings().filter(names.matching(search, "itemdef__"), seller=seller)
    ordering = orderings.get(sort, ["-listed_at"])
    return found.select_related("asset", "itemdef").order_by(*ordering, "-pk")

"""A seller, and all that they have for sale."""

from typing import Any

from django.db.models import Exists, QuerySet

from economy.catalog import names
from economy.players.models import Player
from offers import book
from offers.models import Listing, Sale


def find(steamid: int) -> Player | None:
    """Only one who has a listing or has made a sale, so that it tells nobody who plays."""
    sells = Exists(book.open_listings().filter(seller=steamid))
    has_sold = Exists(Sale.objects.filter(seller=steamid))
    return Player.objects.filter(sells | has_sold, pk=steamid).first()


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

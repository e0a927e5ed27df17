"""What a visitor can ask of the market's front page."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _


class Sort(models.TextChoices):
    FOR_SALE = "for-sale", _("For sale first")
    RECENTLY_SOLD = "recently-sold", _("Recently sold")
    CHEAPEST = "cheapest", _("Price, low to high")
    DEAREST = "dearest", _("Price, high to low")
    NAME = "name", _("Name")


@dataclass(frozen=True, kw_only=True)
class Filters:
    """Tags are `category:value`: any of one category, and all of the categories."""

    search: str = ""
    tags: Sequence[str] = ()
    least_price: int | None = None  # both bound the lowest price, in cents
    most_price: int | None = None
    only_for_sale: bool = False


def by_category(tags: Iterable[str]) -> dict[str, list[str]]:
    grouped = defaultdict(list)
    for tag in tags:
        grouped[tag.partition(":")[0]].append(tag)
    return grouped

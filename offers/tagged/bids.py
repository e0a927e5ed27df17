"""A buy order may require tags. It fits only the copies that have them all."""

from collections.abc import Sequence

from django.db.models import OuterRef, Subquery

from economy.base.errors import InvalidInput
from economy.base.parsing import parse_text
from economy.catalog.models import ItemDef
from offers import book

MOST_TAGS = 10
LONGEST_TAG = 200


def parse_tags(value: object) -> list[str]:
    """From a list, or from text joined by `;` as Steam writes tags. Sorted, and each once."""
    given = value.split(";") if isinstance(value, str) else value
    if not isinstance(given, list | tuple):
        raise InvalidInput("tags must be an array, or text joined by semicolons")
    tags = {parse_text(each, "Each tag", longest=LONGEST_TAG).strip() for each in given} - {""}
    if len(tags) > MOST_TAGS:
        raise InvalidInput(f"There can be at most {MOST_TAGS} tags")
    for tag in tags:
        category, _, name = tag.partition(":")
        if not category or not name or ";" in tag:
            raise InvalidInput(f"A tag is written category:value, and {tag} is not")
    return sorted(tags)


def required_of(itemdefid: int, tags: Sequence[str]) -> list[str]:
    """Less the item's own tags, which every copy has without carrying them."""
    if not (required := parse_tags(tags)):
        return []
    shared = ItemDef.objects.values_list("tags", flat=True).get(pk=itemdefid)
    return [tag for tag in required if tag not in shared]


def highest_for(tags: str = "tags", *, other_than: int | None = None) -> Subquery:
    """Annotates a row that has an `itemdef` with the best bid that fits its field `tags`."""
    fitting = book.open_buy_orders().filter(
        itemdef=OuterRef("itemdef"), tags__contained_by=OuterRef(tags)
    )
    if other_than is not None:
        fitting = fitting.exclude(buyer=other_than)
    return Subquery(fitting.order_by("-price").values("price")[:1])

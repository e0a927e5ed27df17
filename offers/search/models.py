"""Copies of what the market's front page searches and sorts by. `upkeep` writes them."""

from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Func, Q

from economy.base import searching

_BY_NAME = [F("sort_key"), F("itemdefid")]
_IS_UNLISTED = models.ExpressionWrapper(Q(lowest_price__isnull=True), models.BooleanField())

# By the values of `Sort`. Each has an index.
ORDERINGS: dict[str, list[Any]] = {
    "for-sale": [_IS_UNLISTED, *_BY_NAME],
    "recently-sold": [F("last_sold_at").desc(nulls_last=True), *_BY_NAME],
    "cheapest": [F("lowest_price"), *_BY_NAME],
    "dearest": [F("lowest_price").desc(nulls_last=True), *_BY_NAME],
    "name": _BY_NAME,
}
# All that one index finds an entry by: the pieces of its names, its tags and its language.
TERMS = Func(
    searching.Pieces("search_text"),
    Func("tags", "language", function="array_append", output_field=ArrayField(models.TextField())),
    function="array_cat",
    output_field=ArrayField(models.TextField()),
)


class Entry(models.Model):
    """A market item, once for each of the site's languages."""

    itemdefid = models.BigIntegerField()
    lowest_price = models.BigIntegerField(null=True)
    last_sold_at = models.DateTimeField(null=True)
    language = models.TextField()
    sort_key = models.TextField(db_collation="C")
    search_text = models.TextField()
    tags = ArrayField(models.TextField())

    class Meta:
        default_permissions = ()
        indexes = [
            searching.index(TERMS, name="entry_terms"),
            *(
                models.Index(F("language"), *ordering, name=f"entry_{sort.replace('-', '_')}")
                for sort, ordering in ORDERINGS.items()
            ),
        ]
        constraints = [models.UniqueConstraint(name="one_entry", fields=["itemdefid", "language"])]

    def __str__(self) -> str:
        return f"Item {self.itemdefid} in {self.language}"


class TagUse(models.Model):
    """How many market items have a tag."""

    tag = models.TextField(primary_key=True)
    items = models.BigIntegerField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.tag


class Change(models.Model):
    """An item whose entries may be out of date. Triggers only add rows, so no sale waits."""

    itemdefid = models.BigIntegerField()
    is_redefined = models.BooleanField(db_default=False, default=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Change to item {self.itemdefid}"

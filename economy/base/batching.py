"""Going through many rows a batch at a time, so that no statement runs or locks for long."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

DELETED_AT_ONCE = 5000


def ids_of(rows: QuerySet[Any], size: int) -> Iterator[list[int]]:
    """By rising id, so that a row which stays is passed only once."""
    ids, after = rows.order_by("pk").values_list("pk", flat=True), 0
    while batch := list(ids.filter(pk__gt=after)[:size]):
        yield batch
        after = batch[-1]


def delete(rows: QuerySet[Any]) -> None:
    """A row that stops matching meanwhile is spared."""
    while batch := list(rows.values_list("pk", flat=True)[:DELETED_AT_ONCE]):
        rows.filter(pk__in=batch).delete()

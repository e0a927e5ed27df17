"""Finding rows by any part of a folded name."""

from collections.abc import Callable, Iterable
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import Expression, Func, Q, QuerySet

from economy.base import folding

BATCH_SIZE = 2000


class Pieces(Func):
    """Each character of a text, and each pair of neighbours. A migration defines the function."""

    function = "name_pieces"
    output_field = ArrayField(models.TextField())


def index(pieces: Expression, *, name: str) -> GinIndex:
    # Every search reads the whole list of entries that wait to be merged, so that is kept short.
    return GinIndex(pieces, name=name, gin_pending_list_limit=256)


def pieces_of(search: str) -> list[str]:
    """Pieces that any text which matches must have."""
    return sorted(
        {word[at : at + 2] for word in folding.words(search) for at in range(len(word) - 1 or 1)}
    )


def has_words(field: str, search: str) -> Q:
    """Each word is somewhere in the field. Enough by itself for a few rows, such as a player's."""
    return Q(*((f"{field}__contains", word) for word in folding.words(search)))


def by_index(rows: QuerySet[Any], search: str) -> QuerySet[Any]:
    """For a whole table that has an index of the `Pieces` of its `search_text`."""
    narrowed = rows.alias(pieces=Pieces("search_text")).filter(pieces__contains=pieces_of(search))
    return narrowed.filter(has_words("search_text", search))


def fold_stored(rows: QuerySet[Any], fold: Callable[[Any], None], fields: Iterable[str]) -> None:
    """For a migration: `fold` sets these fields of a row."""
    in_order = rows.order_by("pk")
    batch = list(in_order[:BATCH_SIZE])
    while batch:
        for row in batch:
            fold(row)
        # An upsert, since `bulk_update` is slow to write its SQL.
        rows.bulk_create(
            batch, update_conflicts=True, unique_fields=["pk"], update_fields=list(fields)
        )
        batch = list(in_order.filter(pk__gt=batch[-1].pk)[:BATCH_SIZE])


class SearchTextField(models.TextField):
    """Follows the row's `name` whenever the whole row is saved."""

    def pre_save(self, model_instance: Any, add: bool) -> str:
        text = folding.search_text([model_instance.name])
        setattr(model_instance, self.attname, text)
        return text

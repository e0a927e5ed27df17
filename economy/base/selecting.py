"""Models read by `Statement`, for a page whose many small queries the ORM would compile anew."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

from django.db.models import Model

from economy.base.fields import UInt64Field
from economy.base.sql import Statement, to_array

Row = TypeVar("Row", bound=Model)

# A subquery hides the array's length, for which PostgreSQL would plan each call afresh.
ANY_ID = "ANY ((SELECT %(ids)s::bigint[])::bigint[])"
ANY_LONG_ID = ANY_ID.replace("bigint", "numeric")  # for Steam ids and asset ids


def columns_of(model: type[Model], alias: str) -> str:
    """For a select list whose row type has this model."""
    return ", ".join(f'{alias}."{field.column}"' for field in model._meta.concrete_fields)


def select(model: type[Row], condition: str) -> Statement[Row]:
    """Whole rows. `condition` is all that follows WHERE."""
    table = model._meta.db_table
    columns = columns_of(model, table)
    return Statement(table, f"SELECT {columns} FROM {table} WHERE {condition}", row=model)


def attach(rows: Sequence[Model], *names: str) -> None:
    """As `prefetch_related` does for these foreign keys, with one query for each table."""
    links = defaultdict[Any, list[Any]](list)
    for name in names if rows else ():
        field: Any = rows[0]._meta.get_field(name)
        links[field.related_model] += [(field, row, getattr(row, field.attname)) for row in rows]
    for model, wanted in links.items():
        if ids := {pk for _, _, pk in wanted if pk is not None}:
            found = {each.pk: each for each in _by_ids(model).run(ids=to_array(ids))}
            for field, row, pk in wanted:
                field.set_cached_value(row, found.get(pk))


@cache
def _by_ids(model: type[Model]) -> Statement[Model]:
    key = model._meta.pk
    any_id = ANY_LONG_ID if isinstance(key, UInt64Field) else ANY_ID
    return select(model, f"{key.column} = {any_id}")

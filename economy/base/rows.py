"""Turns the rows of a `Statement` into the type that it declares, once its columns are checked."""

from collections import namedtuple
from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from functools import partial
from operator import itemgetter
from typing import Any, get_args, get_origin, get_type_hints

import orjson
from django.db import models
from psycopg2.extensions import Column

Reader = Callable[[tuple[Any, ...]], Any]

# By PostgreSQL's ids for its types. Arrays and json may be declared as anything but these.
_TYPES = {
    16: bool,
    **dict.fromkeys((20, 21, 23, 1700), int),  # bigint, smallint, integer, numeric
    **dict.fromkeys((19, 25, 28, 1043, 3802), str),  # name, text, xid, varchar, jsonb
    701: float,
    1082: date,
    1184: datetime,
    1186: timedelta,
}


class RowMismatch(TypeError):
    """A bug: a statement's columns are not those of its row type."""


def reader_for(row_type: Any, columns: Sequence[Column]) -> Reader:
    if row_type is None:
        return partial(tuple.__new__, namedtuple("Row", [column.name for column in columns]))
    remaining = _Columns(columns)
    read = remaining.take(row_type)
    if extra := columns[remaining.place :]:
        raise RowMismatch(f"the column {extra[0].name} is not declared")
    return read


class _Columns:
    """Hands out a statement's columns from left to right."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._columns = columns
        self.place = 0

    def take(self, declared: Any, name: str = "") -> Reader:
        kind = _without_none(declared)
        if hasattr(kind, "_fields"):
            return self._take_tuple(kind)
        if isinstance(kind, type) and issubclass(kind, models.Model):
            return self._take_model(kind, name)
        column = self._next(name) if name else self._next()
        found = _TYPES.get(column.type_code)
        if kind is not Any and found is not (kind if kind in _TYPES.values() else None):
            actual = found.__name__ if found else "of another type"
            raise RowMismatch(f"the column {column.name} is {actual}, not {kind.__name__}")
        return itemgetter(self.place - 1)

    def _take_tuple(self, kind: Any) -> Reader:
        start = self.place
        wide: list[tuple[slice, Reader]] = []  # fields that span columns, the last one first
        for name, declared in get_type_hints(kind).items():
            first, read_field = self.place, self.take(declared, name)
            if not isinstance(read_field, itemgetter):
                wide.insert(0, (slice(first - start, self.place - start), read_field))
        make, own = partial(tuple.__new__, kind), slice(start, self.place)
        if not wide:
            return make if self.place - start == len(self._columns) else lambda row: make(row[own])

        def read(row: tuple[Any, ...]) -> Any:
            values = list(row[own])
            for span, read_field in wide:
                values[span] = (read_field(row),)
            return make(values)

        return read

    def _take_model(self, model: type[models.Model], name: str) -> Reader:
        start, fields = self.place, model._meta.concrete_fields
        for field in fields:
            self._next(f"{field.column}", f"{name or model._meta.model_name}_{field.column}")
        own, key = slice(start, self.place), start + fields.index(model._meta.pk)
        in_json = [field.attname for field in fields if isinstance(field, models.JSONField)]

        def read(row: tuple[Any, ...]) -> models.Model | None:
            if row[key] is None:  # an outer join found none
                return None
            instance = model(*row[own])
            for each in in_json:
                setattr(instance, each, orjson.loads(getattr(instance, each) or "null"))
            return instance

        return read

    def _next(self, *names: str) -> Column:
        if self.place == len(self._columns):
            raise RowMismatch(f"there is no column for {names[0] if names else 'its value'}")
        column = self._columns[self.place]
        if names and column.name not in names:
            raise RowMismatch(f"column {self.place + 1} is {column.name}, not {names[0]}")
        self.place += 1
        return column


def _without_none(declared: Any) -> Any:
    """`list` for `list[int] | None`."""
    if type(None) in (choices := get_args(declared)):
        [declared] = (each for each in choices if each is not type(None))
    return get_origin(declared) or declared

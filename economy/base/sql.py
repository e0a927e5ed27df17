"""Named SQL for the busy paths, where the ORM's round trips and planning would dominate."""

import re
import select
from collections import namedtuple
from decimal import Decimal
from typing import Any
from weakref import WeakKeyDictionary

import orjson
from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper
from psycopg2 import extensions

_PARAMETER = re.compile(r"%\((\w+)\)s")
# The first branch passes over strings.
_POWER_OF_TEN = re.compile(r'"(?:[^"\\]|\\.)*+"|([0-9.]++e\+?[0-9]+)')
_prepared_names: WeakKeyDictionary[Any, set[str]] = WeakKeyDictionary()


class Statement:
    """SQL with `%(name)s` parameters, planned once per connection.

    Several parts travel in one round trip, and the last one gives the rows. Each part takes its
    own snapshot, so a part that follows a lock sees what the lock's last holder committed.
    """

    def __init__(self, name: str, *parts: str) -> None:
        self._definitions: dict[str, str] = {}
        self._row_type: Any = None
        calls = []
        for index, part in enumerate(parts):
            part_name = f"{name}_{index}"
            names = list(dict.fromkeys(_PARAMETER.findall(part)))
            for number, each in enumerate(names, start=1):
                part = part.replace(f"%({each})s", f"${number}")
            self._definitions[part_name] = f"PREPARE {part_name} AS {part}"
            arguments = ", ".join(f"%({each})s" for each in names)
            calls.append(f"EXECUTE {part_name}({arguments})" if names else f"EXECUTE {part_name}")
        self._call = "; ".join(calls)

    def run(self, **parameters: Any) -> list[Any]:
        """Return the rows as named tuples."""
        with connection.cursor() as cursor:
            self._prepare()
            cursor.execute(self._call, parameters)
            if self._row_type is None:
                columns = [column.name for column in cursor.description or ()]
                self._row_type = namedtuple("Row", columns)  # type: ignore[misc]
            if not self._row_type._fields:
                return []
            return list(map(self._row_type._make, cursor.fetchall()))

    def first(self, **parameters: Any) -> Any:
        rows = self.run(**parameters)
        return rows[0] if rows else None

    def _prepare(self) -> None:
        prepared = _prepared_names.setdefault(connection.connection, set())
        for name, definition in self._definitions.items():
            if name not in prepared:
                with connection.wrap_database_errors, connection.connection.cursor() as cursor:
                    cursor.execute(definition)
                prepared.add(name)


def to_json(value: Any) -> str:
    return orjson.dumps(value).decode()


def drop_connection_if_ended(**_: Any) -> None:
    """A server speaks on an idle connection only to end it, so this check takes no round trip."""
    idle = connection.connection
    if idle is None or connection.in_atomic_block:
        return
    if not idle.closed:
        poll = select.poll()
        poll.register(idle, select.POLLIN)
        if not poll.poll(0):
            return
    connection.close()


def to_jsonb(value: Any) -> str:
    """jsonb would turn the float 1e16 into an integer, but keeps 10000000000000000.0 as it is."""
    text = to_json(value)
    if not re.search(r"[0-9]e", text):
        return text
    return _POWER_OF_TEN.sub(
        lambda found: f"{Decimal(found[1]):.1f}" if found[1] else found[0], text
    )


def _read_numeric(text: Any, cursor: Any) -> int | Decimal | None:
    if text is None:
        return None
    return Decimal(text) if "." in text else int(text)


_NUMERIC = extensions.new_type(extensions.DECIMAL.values, "NUMERIC", _read_numeric)
_NUMERIC_ARRAY = extensions.new_array_type(extensions.DECIMALARRAY.values, "NUMERIC[]", _NUMERIC)


def read_whole_numerics_as_int(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """64-bit ids and sums of cents are `numeric` in PostgreSQL, and should be `int` here."""
    extensions.register_type(_NUMERIC, connection.connection)
    extensions.register_type(_NUMERIC_ARRAY, connection.connection)

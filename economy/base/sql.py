"""Named SQL for the busy paths, where the ORM's round trips and planning would dominate."""

import re
import zlib
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, Generic, TypeVar, overload

import orjson
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper

from economy.base import pipelining, rows

Row = TypeVar("Row")

_PARAMETER = re.compile(r"%\((\w+)\)s")
_EXPONENT = re.compile(r"[0-9]e")
# The first branch passes over strings.
_POWER_OF_TEN = re.compile(r'"(?:[^"\\]|\\.)*+"|([0-9.]++e\+?[0-9]+)')


class Statement(Generic[Row]):
    """SQL with `%(name)s` parameters, planned once per connection.

    Several parts travel in one round trip, and the last one gives the rows. Each part takes its
    own snapshot, so a part that follows a lock sees what the lock's last holder committed.

    `row` is the type of its rows: a plain type such as `int` for a single column, a model for all
    of that model's columns, or a `NamedTuple` whose fields are any of these three, in the columns'
    order and with their names. The first run checks it against the columns, even if no row comes.
    Without it, rows are tuples named after their columns, which mypy lets nobody read.
    """

    @overload
    def __init__(self, name: str, *parts: str, row: type[Row]) -> None: ...
    @overload
    def __init__(self: "Statement[object]", name: str, *parts: str) -> None: ...
    def __init__(self, name: str, *parts: str, row: type[Row] | None = None) -> None:
        self._name, self._row_type = name, row
        self._read: rows.Reader | None = None
        self._definitions: dict[str, str] = {}
        calls = []
        for index, part in enumerate(parts):
            # Behind a pooler, two releases may prepare statements in one session.
            part_name = f"{name}_{index}_{zlib.crc32(part.encode()):x}"
            names = list(dict.fromkeys(_PARAMETER.findall(part)))
            for number, each in enumerate(names, start=1):
                part = part.replace(f"%({each})s", f"${number}")
            self._definitions[part_name] = f"PREPARE {part_name} AS {part}"
            arguments = ", ".join(f"%({each})s" for each in names)
            calls.append(f"EXECUTE {part_name}({arguments})" if names else f"EXECUTE {part_name}")
        self._call = "; ".join(calls)
        self._prepare_if_new = _unless_prepared(self._definitions)

    def run(self, **parameters: Any) -> list[Row]:
        database = connections[DEFAULT_DB_ALIAS]
        with database.wrap_database_errors:
            driver = self._prepared_on(database)
            # Django's cursor adds only time, unless queries are being counted.
            cursor = database.cursor() if database.queries_logged else driver.cursor()
            cursor.execute(self._call, parameters)
        if self._read is None:
            columns = cursor.description or ()
            if not columns and self._row_type is None:
                return []
            try:
                self._read = rows.reader_for(self._row_type, columns)
            except rows.RowMismatch as mismatch:
                raise rows.RowMismatch(f"In the statement {self._name}, {mismatch}") from None
        return list(map(self._read, cursor.fetchall()))

    def first(self, **parameters: Any) -> Row | None:
        found = self.run(**parameters)
        return found[0] if found else None

    def one(self, **parameters: Any) -> Row:
        """For a statement that always gives exactly one row."""
        found = self.run(**parameters)
        if len(found) != 1:
            raise LookupError(f"The statement {self._name} gave {len(found)} rows, not one")
        return found[0]

    def queue(self, **parameters: Any) -> None:
        """In a transaction, run with its next round trip, which is where an error is raised."""
        database = connections[DEFAULT_DB_ALIAS]
        if not database.in_atomic_block:
            self.run(**parameters)
            return
        with database.wrap_database_errors:
            driver = self._prepared_on(database)
            driver.queue(driver.cursor().mogrify(self._call, parameters))

    def _prepared_on(self, database: BaseDatabaseWrapper) -> pipelining.Connection:
        database.validate_no_broken_transaction()
        if database.connection is None:
            database.ensure_connection()
        driver: pipelining.Connection = database.connection
        if driver.is_shared:
            driver.queue(self._prepare_if_new)
            return driver
        for name, definition in self._definitions.items():
            if name not in driver.prepared_names:
                driver.send(definition.encode())
                driver.prepared_names.add(name)
        return driver


def _unless_prepared(definitions: dict[str, str]) -> bytes:
    """Behind a pooler, only the server knows what the session that we were given has prepared."""
    steps = (
        f"IF NOT EXISTS (SELECT FROM pg_prepared_statements WHERE name = '{name.lower()}') "
        f"THEN EXECUTE $definition${definition}$definition$; END IF;"
        for name, definition in definitions.items()
    )
    return f"DO $steps$ BEGIN {' '.join(steps)} END $steps$".encode()


def to_array(numbers: Iterable[int | None]) -> str:
    """A list would be sent as an expression, which costs PostgreSQL more than this constant."""
    return "{" + ",".join([f"{each:d}" for each in numbers if each is not None]) + "}"


def to_json(value: Any) -> str:
    return orjson.dumps(value).decode()


def to_jsonb(value: Any) -> str:
    """jsonb would turn the float 1e16 into an integer, but keeps 10000000000000000.0 as it is."""
    text = to_json(value)
    if not _EXPONENT.search(text):
        return text
    return _POWER_OF_TEN.sub(
        lambda found: f"{Decimal(found[1]):.1f}" if found[1] else found[0], text
    )

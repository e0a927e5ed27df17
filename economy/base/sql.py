"""Named SQL for the busy paths, where the ORM's round trips and planning would dominate."""

import re
import zlib
from collections import namedtuple
from decimal import Decimal
from typing import Any

import orjson
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper

from economy.base import pipelining

_PARAMETER = re.compile(r"%\((\w+)\)s")
# The first branch passes over strings.
_POWER_OF_TEN = re.compile(r'"(?:[^"\\]|\\.)*+"|([0-9.]++e\+?[0-9]+)')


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

    def run(self, **parameters: Any) -> list[Any]:
        """Return the rows as named tuples."""
        database = connections[DEFAULT_DB_ALIAS]
        with database.wrap_database_errors:
            driver = self._prepared_on(database)
            # Django's cursor adds only time, unless queries are being counted.
            cursor = database.cursor() if database.queries_logged else driver.cursor()
            cursor.execute(self._call, parameters)
        if self._row_type is None:
            columns = [column.name for column in cursor.description or ()]
            self._row_type = namedtuple("Row", columns)  # type: ignore[misc]
        return list(map(self._row_type._make, cursor.fetchall())) if self._row_type._fields else []

    def first(self, **parameters: Any) -> Any:
        rows = self.run(**parameters)
        return rows[0] if rows else None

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


def to_json(value: Any) -> str:
    return orjson.dumps(value).decode()


def to_jsonb(value: Any) -> str:
    """jsonb would turn the float 1e16 into an integer, but keeps 10000000000000000.0 as it is."""
    text = to_json(value)
    if not re.search(r"[0-9]e", text):
        return text
    return _POWER_OF_TEN.sub(
        lambda found: f"{Decimal(found[1]):.1f}" if found[1] else found[0], text
    )

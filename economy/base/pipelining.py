"""A psycopg2 connection on which a statement whose answer nobody reads rides with the next one.

psycopg2 spends a round trip on BEGIN, and a round trip costs more than most statements do. So the
driver stays in autocommit, and this class begins and ends transactions. The order of statements
never changes.
"""

from collections.abc import Callable
from typing import Any

from psycopg2 import extensions


class Connection(extensions.connection):
    autocommit = False  # hides the driver's own

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.set_session(autocommit=True)
        self.prepared_names: set[str] = set()
        self._queued: list[bytes] = []

    def queue(self, statement: bytes) -> None:
        """Send it ahead of the transaction's next statement, or of its COMMIT."""
        self._queued.append(statement)

    def lead_in(self) -> list[bytes]:
        """Hand over what must be sent before anything else is."""
        queued, self._queued = self._queued, []
        return queued if self.autocommit or self._has_begun() else [b"BEGIN", *queued]

    def send(self, *statements: bytes) -> None:
        if everything := [*self.lead_in(), *statements]:
            with extensions.cursor(self) as cursor:
                cursor.execute(b"; ".join(everything))

    def commit(self) -> None:
        if self._queued or self._has_begun():
            self.send(b"COMMIT")

    def rollback(self) -> None:
        self._queued.clear()
        if self._has_begun():
            self.send(b"ROLLBACK")

    def _has_begun(self) -> bool:
        return self.get_transaction_status() != extensions.TRANSACTION_STATUS_IDLE


def _after_the_lead_in(method: Callable[..., Any]) -> Any:
    def call(cursor: "Cursor", *arguments: Any, **options: Any) -> Any:
        cursor.connection.send()
        return method(cursor, *arguments, **options)

    return call


class Cursor(extensions.cursor):
    connection: Connection

    def execute(self, query: Any, vars: Any = None) -> None:
        if self.name is None:
            statement = self.mogrify(query, vars)
            super().execute(b"; ".join([*self.connection.lead_in(), statement]))
        else:
            self.withhold = True  # in autocommit the driver allows no other named cursor
            self.connection.send()
            super().execute(query, vars)

    executemany = _after_the_lead_in(extensions.cursor.executemany)
    callproc = _after_the_lead_in(extensions.cursor.callproc)
    copy_expert = _after_the_lead_in(extensions.cursor.copy_expert)
    copy_from = _after_the_lead_in(extensions.cursor.copy_from)
    copy_to = _after_the_lead_in(extensions.cursor.copy_to)

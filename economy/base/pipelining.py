"""A psycopg2 connection on which a statement whose answer nobody reads rides with the next one.

psycopg2 spends a round trip on BEGIN, and a round trip costs more than most statements do. So the
driver stays in autocommit, and this class begins and ends transactions. The order of statements
never changes.
"""

from collections.abc import Callable
from typing import Any

from psycopg2 import extensions


class Connection(extensions.connection):
    """Where it cannot tell how much of a transaction was sent, it closes, which undoes it all."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.set_session(autocommit=True)
        self.prepared_names: set[str] = set()
        self._autocommit = False
        self._queued: list[bytes] = []

    @property
    def autocommit(self) -> bool:
        return self._autocommit

    @autocommit.setter
    def autocommit(self, is_on: bool) -> None:
        if is_on and (self._queued or self._has_begun()):
            self.close()
        self._autocommit = is_on

    def queue(self, statement: bytes) -> None:
        """Send it ahead of the transaction's next statement, or of its COMMIT."""
        self._queued.append(statement)

    def send(self, statement: bytes = b"", cursor: extensions.cursor | None = None) -> None:
        """One round trip for BEGIN, what is queued and `statement`, whose rows `cursor` gets."""
        # What is queued is younger than any savepoint, so every rollback would undo it.
        lead_in = [] if statement.startswith(b"ROLLBACK") else self._queued
        self._queued = []
        if not (self._autocommit or self._has_begun()):
            lead_in.insert(0, b"BEGIN")
        try:
            if text := b"; ".join([*lead_in, statement]):
                extensions.cursor.execute(cursor or extensions.cursor(self), text)
        except BaseException:
            if lead_in and self.info.transaction_status != extensions.TRANSACTION_STATUS_INERROR:
                self.close()
            raise

    def commit(self) -> None:
        if self._queued or self._has_begun():
            self.send(b"COMMIT")

    def rollback(self) -> None:
        self._queued.clear()
        if self._has_begun():
            self.send(b"ROLLBACK")

    def _has_begun(self) -> bool:
        return self.info.transaction_status != extensions.TRANSACTION_STATUS_IDLE


def _after_the_lead_in(method: Callable[..., Any]) -> Any:
    def call(cursor: "Cursor", *arguments: Any, **options: Any) -> Any:
        cursor.connection.send()
        return method(cursor, *arguments, **options)

    return call


class Cursor(extensions.cursor):
    connection: Connection

    def execute(self, query: Any, vars: Any = None) -> None:
        if self.name is None:
            self.connection.send(self.mogrify(query, vars), self)
        else:
            self.withhold = True  # in autocommit the driver allows no other named cursor
            self.connection.send()
            super().execute(query, vars)

    executemany = _after_the_lead_in(extensions.cursor.executemany)
    callproc = _after_the_lead_in(extensions.cursor.callproc)
    copy_expert = _after_the_lead_in(extensions.cursor.copy_expert)
    copy_from = _after_the_lead_in(extensions.cursor.copy_from)
    copy_to = _after_the_lead_in(extensions.cursor.copy_to)

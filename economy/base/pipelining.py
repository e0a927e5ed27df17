"""A psycopg2 connection on which a statement whose answer nobody reads rides with the next one.

psycopg2 spends a round trip on BEGIN, and a round trip costs more than most statements do. So the
driver stays in autocommit, and this class begins and ends transactions. The order of statements
never changes.
"""

import re
import select
import time
from collections.abc import Callable
from typing import Any

import psycopg2
from psycopg2 import errorcodes, extensions

from economy.base.database import timeouts, watchdog

# These refuse to share a message with another statement.
_STANDS_ALONE = re.compile(rb"\s*(VACUUM|ALTER SYSTEM|\w+ (DATABASE|(UNIQUE )?INDEX CONCURRENTLY))")


class Connection(extensions.connection):
    """Where it cannot tell how much of a transaction was sent, it closes, which undoes it all."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.set_session(autocommit=True)
        self.prepared_names: set[str] = set()
        self.is_shared = False
        self.was_lost = False
        self._autocommit = False
        self._queued: list[bytes] = []
        self._session_timeouts: timeouts.Timeouts | None = None
        self._watch = watchdog.Watch(self.fileno())

    def set_up(self, *, is_shared: bool) -> None:
        """A shared connection gets another server session for each transaction, from a pooler."""
        self.is_shared = is_shared
        if not is_shared:
            self._session_timeouts = timeouts.of_process()
            if text := self._sql_for(self._session_timeouts, "SESSION"):
                self._execute(extensions.cursor(self), text)

    def close(self) -> None:
        self._watch.close()
        super().close()

    def has_ended(self) -> bool:
        """A server speaks on an idle connection only to end it, so this takes no round trip."""
        if self.closed:
            return True
        poll = select.poll()
        poll.register(self, select.POLLIN)
        return bool(poll.poll(0))

    def is_at_rest(self) -> bool:
        return not self.closed and self._autocommit and not self._has_begun()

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
        if not self._has_begun() and (statement or not self._autocommit):
            lead_in[:0] = self._opening(statement)
        try:
            if text := b"; ".join([*lead_in, statement]):
                self._execute(cursor or extensions.cursor(self), text)
        except BaseException:
            is_undone = self.get_transaction_status() == extensions.TRANSACTION_STATUS_INERROR
            if lead_in and not (self._autocommit or is_undone):
                self.close()
            raise

    def commit(self) -> None:
        if self._queued or self._has_begun():
            self.send(b"COMMIT")

    def rollback(self) -> None:
        self._queued.clear()
        if self._has_begun():
            self.send(b"ROLLBACK")

    def _opening(self, statement: bytes) -> list[bytes]:
        """The statements of one message are a transaction even without BEGIN."""
        opening = [] if self._autocommit else [b"BEGIN"]
        wanted = timeouts.current()
        if wanted != self._session_timeouts and not _STANDS_ALONE.match(statement):
            opening.append(self._sql_for(wanted, "LOCAL"))
        return opening

    def _sql_for(self, wanted: timeouts.Timeouts, scope: str) -> bytes:
        return timeouts.to_sql(wanted, scope, start_up_options=self.info.options or "")

    def _execute(self, cursor: extensions.cursor, text: bytes) -> None:
        if seconds := timeouts.current().answer_seconds:
            self._watch.waiting = time.monotonic(), seconds
        try:
            extensions.cursor.execute(cursor, text)
        except psycopg2.DatabaseError as error:
            # A primary that has become a standby is as good as gone.
            if not self.closed and error.pgcode != errorcodes.READ_ONLY_SQL_TRANSACTION:
                raise
            self.was_lost = True
            self.close()
            raise psycopg2.OperationalError(str(error)) from error
        finally:
            self._watch.waiting = None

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

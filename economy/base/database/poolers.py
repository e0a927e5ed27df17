"""Finds out by experiment what stands between us and PostgreSQL."""

from contextlib import closing
from typing import Any, Literal

import psycopg2
from django.db import connection

from economy.base.database import timeouts
from economy.base.pipelining import Connection

Mode = Literal["session", "transaction"]
_ROUNDS = 5
_PATIENCE = timeouts.Timeouts(statement_timeout=3)


def detect() -> Mode | None:
    """The pooler's mode, or None where there is no pooler."""
    with connection.wrap_database_errors, timeouts.using(_PATIENCE), closing(_connect()) as first:
        # A pooler tells its client a made-up process id.
        if (server := _server_of(first)) == first.info.backend_pid:
            return None
        with closing(_connect()) as second:
            second.autocommit = False
            for _ in range(_ROUNDS):
                if _server_of(second) == server or _server_of(first) != server:
                    return "transaction"
                second.rollback()
    return "session"


def _connect() -> Connection:
    """One that leaves nothing behind in a session which others may share."""
    opened: Any = psycopg2.connect(**connection.get_connection_params())
    opened.set_up(is_shared=True)
    opened.autocommit = True
    return opened


def _server_of(client: Connection) -> int:
    with client.cursor() as cursor:
        cursor.execute("SELECT pg_backend_pid()")
        return cursor.fetchall()[0][0]

"""Connections to PostgreSQL outlive the request or task that opened them."""

import os
import sys
import threading
from decimal import Decimal
from typing import Any
from weakref import WeakSet

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from psycopg2 import extensions

_thread = threading.local()


class _ClosedWithThread(WeakSet[extensions.connection]):
    _is_exiting = staticmethod(sys.is_finalizing)

    def __init__(self) -> None:
        super().__init__()
        self._pid = os.getpid()

    def __del__(self) -> None:
        if self._is_exiting():
            return  # the sockets end with the process, and modules may be half gone
        # A fork ends the other threads in the child, while the parent still uses their sockets.
        if os.getpid() == self._pid:
            for connection in self:
                connection.close()


def close_when_thread_ends(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """Django leaves the connections of a thread that has ended to the collector."""
    if getattr(connection, "lender", None):
        return  # it will pass from thread to thread
    if not hasattr(_thread, "connections"):
        _thread.connections = _ClosedWithThread()
    _thread.connections.add(connection.connection)


def drop_if_ended(**_: Any) -> None:
    database = connections[DEFAULT_DB_ALIAS]
    idle = database.connection
    if idle is not None and not database.in_atomic_block and idle.has_ended():
        database.close()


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

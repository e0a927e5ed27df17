"""The backend itself. Django looks for it in a module of this name."""

from typing import Any

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, OperationalError, connections
from django.db.backends.postgresql import base

from economy.base.database.pool import Pool


class DatabaseWrapper(base.DatabaseWrapper):
    """In a web request, it borrows a connection at the first query, and not before."""

    lender: Pool | None = None
    _has_a_place = False
    _has_failed = False

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        connection = super().get_new_connection(conn_params)
        connection.set_up(is_shared=self.settings_dict.get("POOLING") == "transaction")
        return connection

    def connect(self) -> None:
        if self.lender is None:
            super().connect()
            return
        # A second wait, as for logging the failure, would take the request past its deadline.
        if self._has_failed:
            raise OperationalError("The database has already failed this request")
        self._has_failed = True
        lent = None if self._has_a_place else self.lender.take()
        self._has_a_place = True
        if lent is None or lent.has_ended():
            if lent is not None:
                lent.close()
            super().connect()
        else:
            self.connection, self.autocommit, self.closed_in_transaction = lent, True, False
            self.needs_rollback = self.errors_occurred = False
        self._has_failed = False

    def close(self) -> None:
        if self.connection is not None and self.connection.was_lost:
            self._has_failed = True
        super().close()

    def begin_request(self, lender: Pool) -> None:
        self.lender, self._has_failed = lender, False

    def give_back(self) -> None:
        """Outside a transaction, let another request have the connection."""
        if self.lender is None or not self._has_a_place or self.in_atomic_block:
            return
        if self.connection is not None and not self.connection.is_at_rest():
            self.close()
        lent, self.connection, self._has_a_place = self.connection, None, False
        self.lender.give_back(lent)


def give_back(**_: Any) -> None:
    """Call before any wait that does not need the database. The next query borrows again."""
    if not settings.configured:  # as in a game server that only uses `InventoryClient`
        return
    database = connections[DEFAULT_DB_ALIAS]
    if isinstance(database, DatabaseWrapper):
        database.give_back()

"""A transaction that reads one snapshot, and one that takes its turn at a job."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction

from economy.base.sql import Statement

_TAKE_TURN = Statement(
    "take_turn", "SELECT pg_try_advisory_xact_lock(hashtext(%(job)s::text))", row=bool
)


@contextmanager
def one_snapshot() -> Iterator[None]:
    """All that is read inside agrees, whatever commits meanwhile. Also a decorator."""
    with transaction.atomic(durable=True):
        with connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield


def take_turn(job: str) -> bool:
    """False if another transaction is at this job. The turn ends with the caller's transaction."""
    return _TAKE_TURN.one(job=job)

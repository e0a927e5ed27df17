"""How long PostgreSQL may take. Start-up options cannot say it, since poolers refuse them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import NamedTuple

LOCK_SECONDS = 5
GRACE_SECONDS = 1  # for the server to report its own time-out, before it is taken for frozen


class Timeouts(NamedTuple):
    """In seconds. 0 is no limit."""

    lock_timeout: float = LOCK_SECONDS
    statement_timeout: float = 0
    idle_in_transaction_session_timeout: float = 30

    @property
    def answer_seconds(self) -> float | None:
        return self.statement_timeout + GRACE_SECONDS if self.statement_timeout else None


LONG_WORK = Timeouts(idle_in_transaction_session_timeout=0)
MIGRATION = Timeouts(0, 0, 0)

_of_process = Timeouts()
_of_block: ContextVar[Timeouts | None] = ContextVar("timeouts", default=None)


def set_for_process(timeouts: Timeouts) -> None:
    global _of_process
    _of_process = timeouts


def of_process() -> Timeouts:
    return _of_process


def current() -> Timeouts:
    return _of_block.get() or _of_process


@contextmanager
def using(timeouts: Timeouts) -> Iterator[None]:
    """For each transaction that begins in this block. Also a decorator."""
    token = _of_block.set(timeouts)
    try:
        yield
    finally:
        _of_block.reset(token)


@cache
def to_sql(timeouts: Timeouts, scope: str, *, start_up_options: str) -> bytes:
    """What the operator has set in `DATABASE_URL` stands."""
    return "; ".join(
        f"SET {scope} {name} = {round(seconds * 1000)}"
        for name, seconds in timeouts._asdict().items()
        if name not in start_up_options or not seconds
    ).encode()

"""The one source of the current time. SQL takes it as a parameter and never calls now()."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

_pinned: ContextVar[datetime | None] = ContextVar("pinned_time", default=None)


def now() -> datetime:
    return _pinned.get() or datetime.now(UTC)


@contextmanager
def at(moment: datetime) -> Iterator[None]:
    """Run services as of `moment`, in this thread only. Sample history is made this way."""
    token = _pinned.set(moment)
    try:
        yield
    finally:
        _pinned.reset(token)

"""No row may wedge a sweep: whatever it raises is logged, and the rows behind it get their turn.

Use these outside any transaction, so that what a failing row wrote is undone before the next.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from django.db import InterfaceError, OperationalError, connection

from economy.base.errors import Refusal

Row = TypeVar("Row")
Result = TypeVar("Result")

logger = logging.getLogger(__name__)


@contextmanager
def isolated(
    subject: object, *, on_failure: Callable[[Exception], object] | None = None
) -> Iterator[None]:
    """A failure ends this block alone. `on_failure` may record it, and is isolated in turn."""
    try:
        yield
    except Exception as failure:
        _stop_if_database_is_down(failure)
        if isinstance(failure, Refusal):
            logger.warning("%s was passed over: %s", subject, failure)
        else:
            logger.exception("%s was passed over", subject)
        if on_failure:
            with isolated(subject):
                on_failure(failure)


def in_halves(
    batch: Sequence[Row], work: Callable[[Sequence[Row]], Result], *, subject: str
) -> list[Result]:
    """Do a batch at once or, if that fails, each half of it, until a bad row stands alone.

    Return what each call that succeeded gave. `subject` names a row in the log, as in "Offer".
    """
    if len(batch) <= 1:
        for row in batch:
            with isolated(f"{subject} {row}"):
                return [work(batch)]
        return []
    try:
        return [work(batch)]
    except Exception as failure:
        _stop_if_database_is_down(failure)
    middle = len(batch) // 2
    halves = batch[:middle], batch[middle:]
    return [result for half in halves for result in in_halves(half, work, subject=subject)]


def _stop_if_database_is_down(failure: Exception) -> None:
    """That is no row's fault, and every later row would fail as well."""
    is_of_connection = isinstance(failure, InterfaceError | OperationalError)
    if is_of_connection and (connection.connection is None or not connection.is_usable()):
        raise failure

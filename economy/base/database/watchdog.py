"""Cuts connections to a server that has stopped answering.

A frozen server's kernel still acknowledges every packet, so neither TCP's keep-alives nor the
server's own time-outs end the wait.
"""

import logging
import os
import socket
import threading
import time
from contextlib import suppress
from weakref import WeakSet

ROUND_SECONDS = 0.2

logger = logging.getLogger(__name__)
_lock = threading.Lock()
_watched: WeakSet["Watch"] = WeakSet()
_patrolled_pid: int | None = None


class Watch:
    """One connection. Its owner sets `waiting` while it waits for an answer."""

    def __init__(self, descriptor: int) -> None:
        self.opened_at = time.monotonic()
        self.waiting: tuple[float, float] | None = None  # since when, and for how long at most
        # A descriptor of its own, since the driver's may be closed and given to another socket.
        self._socket = socket.socket(fileno=os.dup(descriptor))
        _add(self)

    def cut(self) -> None:
        with _lock, suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        with _lock:
            _watched.discard(self)
            self._socket.close()

    def __del__(self) -> None:
        self._socket.close()


def _add(watch: Watch) -> None:
    global _patrolled_pid
    with _lock:
        if _patrolled_pid != os.getpid():
            _patrolled_pid = os.getpid()
            _watched.clear()  # a fork's parent still uses those
            threading.Thread(target=_patrol, name="database watchdog", daemon=True).start()
        _watched.add(watch)


def _patrol() -> None:
    while True:
        time.sleep(ROUND_SECONDS)
        _cut_the_overdue()


def _cut_the_overdue() -> None:
    """Older connections go too: each would otherwise cost one more request the same wait."""
    with _lock:
        watches = list(_watched)
    now = time.monotonic()
    waits = filter(None, (each.waiting for each in watches))
    if overdue := [since for since, seconds in waits if now > since + seconds]:
        logger.error("The database has not answered for %.0f seconds", now - min(overdue))
        for each in watches:
            if each.opened_at <= max(overdue):
                each.cut()

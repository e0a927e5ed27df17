"""A web worker's connections, lent to its requests in the order in which they ask."""

import threading
import time
from collections import deque
from contextlib import suppress
from queue import Empty, SimpleQueue

from django.db import OperationalError

from economy.base.pipelining import Connection

WAIT_SECONDS = 5
STALLED_SECONDS = 1


class Pool:
    """`None` stands for a place in the pool whose connection the borrower must open."""

    def __init__(self, size: int, *, most_waiting: int) -> None:
        self._lock = threading.Lock()
        self._idle: list[Connection | None] = [None] * size
        self._waiting: deque[SimpleQueue[Connection | None]] = deque()
        self._most_waiting = most_waiting
        self._moved_at = time.monotonic()

    def take(self) -> Connection | None:
        with self._lock:
            if self._idle:
                self._moved_at = time.monotonic()
                return self._idle.pop()
            turn: SimpleQueue[Connection | None] = SimpleQueue()
            self._waiting.append(turn)
        deadline = time.monotonic() + WAIT_SECONDS
        while time.monotonic() < deadline and not self._is_jammed():
            with suppress(Empty):
                return turn.get(timeout=0.25)
        with self._lock:
            if turn.empty():
                self._waiting.remove(turn)
                raise OperationalError("Every connection to the database is in use")
        return turn.get()

    def give_back(self, connection: Connection | None) -> None:
        with self._lock:
            if connection is not None:
                self._moved_at = time.monotonic()
            if self._waiting:
                self._waiting.popleft().put(connection)
            else:
                self._idle.append(connection)

    def _is_jammed(self) -> bool:
        """A queue that does not move must leave threads for what needs no connection."""
        is_stalled = time.monotonic() - self._moved_at > STALLED_SECONDS
        return is_stalled and len(self._waiting) > self._most_waiting

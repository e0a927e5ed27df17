"""The entries, and the rule for how long each may be served."""

import threading
import time
import zlib
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

from economy.base.database.base import give_back
from marketplace.operations.compression import QUICKEST
from marketplace.site.live.changes import EVERYTHING, Changes

STALE_SECONDS = 1.8  # the promise is two, and a page takes a moment to arrive
# For what no event tells of: a changed name, and "5 min ago".
LONGEST_SECONDS = 60
MOST_BYTES = 32_000_000
_ENTRY_BYTES = 600  # besides its value


class Measurable(Protocol):
    def __len__(self) -> int: ...


Value = TypeVar("Value", bound=Measurable)


@dataclass(slots=True)
class Entry(Generic[Value]):
    cursor: int  # it shows every event up to here
    right_at: float  # when it was last known to be right
    expires_at: float
    topics: set[str] = field(default_factory=lambda: {EVERYTHING})
    value: Value | None = None  # None is not kept
    edition: int = 0  # as it was before anything was read

    def take_in(self, part: "Entry[Any]") -> None:
        self.topics |= part.topics
        self.cursor = min(self.cursor, part.cursor)
        self.right_at = min(self.right_at, part.right_at)
        self.expires_at = min(self.expires_at, part.expires_at)


_being_built: ContextVar[Entry[Any] | None] = ContextVar("entry_being_built", default=None)


def depends_on(*topics: str) -> None:
    """Call it while an entry is being built."""
    if entry := _being_built.get():
        entry.topics.update(topics)


class Store:
    def __init__(self, changes: Changes) -> None:
        self.changes = changes
        self._lock = threading.Lock()
        self._entries: OrderedDict[Hashable, Entry[Any]] = OrderedDict()  # least used first
        self._builds: dict[Hashable, Future[Entry[Any]]] = {}
        self._bytes = 0

    def fetch(
        self, key: Hashable, build: Callable[[], Value | None], *, showing: int = 0
    ) -> Entry[Value]:
        """`showing` is a cursor up to which the entry must show every event."""
        self.changes.catch_up()
        entry = self._find(key)
        if entry is None or not self._may_serve(entry, showing):
            entry = self._build_once(key, build, showing)
        if whole := _being_built.get():
            whole.take_in(entry)
        return entry

    def remember(self, key: Hashable, build: Callable[[], str]) -> str:
        """For text that its key and the catalog decide, so that no other event outdates it."""
        whole = _being_built.get()
        key = key, whole.edition if whole else self.changes.edition
        if (packed := self._find(key)) and packed.value:
            return zlib.decompress(packed.value).decode()
        text = build()
        self._keep(key, Entry(0, 0, 0, value=zlib.compress(text.encode(), QUICKEST)))
        return text

    def _may_serve(self, entry: Entry[Any], showing: int) -> bool:
        cursor, read_at = self.changes.latest
        if entry.cursor < cursor and not self.changes.touch(entry.topics, after=entry.cursor):
            entry.cursor = cursor
        if entry.cursor >= cursor:
            entry.right_at = max(entry.right_at, read_at)
        ends_at = min(entry.right_at + STALE_SECONDS, entry.expires_at)
        return entry.cursor >= showing and time.monotonic() < ends_at

    def _build_once(
        self, key: Hashable, build: Callable[[], Value | None], showing: int
    ) -> Entry[Value]:
        """Threads that miss together wait for one of them, and share its failure too."""
        while True:
            own: Future[Entry[Value]] = Future()
            with self._lock:
                first = self._builds.setdefault(key, own)
            if first is own:
                break
            give_back()  # or the builder might wait for our connection
            entry = first.result()
            if entry.value is None:
                return self._build(build)
            if entry.cursor >= showing:
                return entry
        try:
            entry = self._build(build)
            self._keep(key, entry)
        except BaseException as failure:
            del self._builds[key]
            own.set_exception(failure)
            raise
        del self._builds[key]
        own.set_result(entry)
        return entry

    def _build(self, build: Callable[[], Value | None]) -> Entry[Value]:
        now = time.monotonic()
        entry = Entry[Value](self.changes.latest[0], now, now + LONGEST_SECONDS)
        entry.edition = self.changes.edition
        token = _being_built.set(entry)
        try:
            entry.value = build()
        finally:
            _being_built.reset(token)
        return entry

    def _find(self, key: Hashable) -> Entry[Any] | None:
        with self._lock:
            if entry := self._entries.get(key):
                self._entries.move_to_end(key)
        return entry

    def _keep(self, key: Hashable, entry: Entry[Any]) -> None:
        with self._lock:
            if old := self._entries.pop(key, None):
                self._bytes -= _size(key, old)
            if entry.value is not None:
                self._entries[key] = entry
                self._bytes += _size(key, entry)
            while self._bytes > MOST_BYTES:
                self._bytes -= _size(*self._entries.popitem(last=False))


def _size(key: Hashable, entry: Entry[Any]) -> int:
    return _ENTRY_BYTES + len(str(key)) + len(entry.value or ())

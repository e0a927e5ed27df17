"""When each player and each item's market last changed, as this process remembers it.

One request in each half second reads the new events. All the others are answered from memory.
"""

import logging
import math
import threading
import time
from collections import OrderedDict
from collections.abc import Iterable
from typing import NamedTuple

from django import db

from economy.base.database.base import give_back
from economy.base.sql import Statement
from economy.events import reading
from economy.events.models import Name

FRESH_SECONDS = 0.5
MOST_READ_AT_ONCE = 5000
MOST_REMEMBERED = 20_000
MARKET = "market"  # the topic of every item at once
EVERYTHING = "everything"  # a topic of every page


class _Change(NamedTuple):
    position: int
    name: str
    players: list[int]
    itemdefid: int | None


_NEW = Statement(
    "changes_since",
    f"""SELECT position, name, players, itemdefid FROM events_event
        WHERE position > %(after)s AND position <= %(head)s
        ORDER BY position DESC LIMIT {MOST_READ_AT_ONCE}""",
    row=_Change,
)

logger = logging.getLogger(__name__)


def of_player(steamid: int | str) -> str:
    return f"player/{steamid}"


def of_item(itemdefid: int) -> str:
    return f"item/{itemdefid}"


class Changes:
    def __init__(self) -> None:
        self.latest = reading.OLDEST, -math.inf  # the cursor, and when it was asked for
        self.edition = 0  # rises whenever everything may have changed
        self._positions: OrderedDict[str, int] = OrderedDict()  # by topic, oldest first
        self._forgotten = reading.OLDEST  # up to here, any topic may have changed
        self._stale_at = 0.0
        self._reading = threading.Lock()

    def since(self, after: int, topics: Iterable[str]) -> tuple[bool, int]:
        """Whether any of the topics may have changed, and the cursor to ask with next."""
        self.catch_up()
        cursor = self.latest[0]  # first, since it is written last
        return self.touch(topics, after=after), max(cursor, after)

    def touch(self, topics: Iterable[str], *, after: int) -> bool:
        return any(self._positions.get(each, self._forgotten) > after for each in topics)

    def catch_up(self) -> None:
        """No thread waits for another's reading, so a slow database holds only one."""
        if time.monotonic() < self._stale_at or not self._reading.acquire(blocking=False):
            return
        try:
            self._read()
        except db.Error as error:
            logger.warning("Open pages get no news: %s", error)
        finally:
            self._stale_at = time.monotonic() + FRESH_SECONDS
            self._reading.release()

    def read_now(self) -> int:
        """A cursor that is past all that has been committed."""
        asked_at = time.monotonic()
        give_back()  # or the reader before us might wait for our connection
        if not self._reading.acquire(timeout=FRESH_SECONDS):
            return reading.head()
        try:
            if self.latest[1] < asked_at:
                self._read()
            return self.latest[0]
        finally:
            self._reading.release()

    def _read(self) -> None:
        asked_at, cursor = time.monotonic(), self.latest[0]
        head = reading.head()
        rows = _NEW.run(after=cursor, head=head) if head != cursor else []
        if len(rows) == MOST_READ_AT_ONCE:
            self._forgotten = rows[-1].position
            self._positions.clear()
            self.edition += 1
        for position, name, players, itemdefid in reversed(rows):
            topics = [*map(of_player, players)]
            if itemdefid is not None:
                topics += MARKET, of_item(itemdefid)
            if name == Name.SITE_CHANGED:
                topics.append(EVERYTHING)
                self.edition += 1
            for topic in topics:
                self._positions[topic] = position
                self._positions.move_to_end(topic)
        while len(self._positions) > MOST_REMEMBERED:
            self._forgotten = next(iter(self._positions.values()))
            self._positions.popitem(last=False)
        self.latest = head, asked_at


of_process = Changes()

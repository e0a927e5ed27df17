"""When each player and each item's market last changed, as this process remembers it.

One poll in each half second reads the new events. All the others are answered from memory.
"""

import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Iterable

from django import db

from economy.events import reading
from economy.events.models import Event

FRESH_SECONDS = 0.5
MOST_READ_AT_ONCE = 5000
MOST_REMEMBERED = 20_000
MARKET = "market"  # the topic of every item at once

logger = logging.getLogger(__name__)


def of_player(steamid: int | str) -> str:
    return f"player/{steamid}"


def of_item(itemdefid: int) -> str:
    return f"item/{itemdefid}"


class Changes:
    def __init__(self) -> None:
        self._positions: OrderedDict[str, int] = OrderedDict()  # by topic, oldest first
        self._forgotten = reading.OLDEST  # up to here, any topic may have changed
        self._cursor = reading.OLDEST
        self._stale_at = 0.0
        self._reading = threading.Lock()

    def since(self, after: int, topics: Iterable[str]) -> tuple[bool, int]:
        """Whether any of the topics may have changed, and the cursor to ask with next."""
        self._catch_up()
        cursor = self._cursor  # first, since it is written last
        has_changed = any(self._positions.get(each, self._forgotten) > after for each in topics)
        return has_changed, max(cursor, after)

    def _catch_up(self) -> None:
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

    def _read(self) -> None:
        head = reading.head()
        if head == self._cursor:
            return
        new = Event.objects.filter(position__gt=self._cursor, position__lte=head)
        columns = new.order_by("-position").values_list("position", "players", "itemdefid")
        rows = [(at or head, players, item) for at, players, item in columns[:MOST_READ_AT_ONCE]]
        if len(rows) == MOST_READ_AT_ONCE:
            self._forgotten = rows[-1][0]
            self._positions.clear()
        for position, players, itemdefid in reversed(rows):
            markets = () if itemdefid is None else (MARKET, of_item(itemdefid))
            for topic in *map(of_player, players), *markets:
                self._positions[topic] = position
                self._positions.move_to_end(topic)
        while len(self._positions) > MOST_REMEMBERED:
            self._forgotten = next(iter(self._positions.values()))
            self._positions.popitem(last=False)
        self._cursor = head

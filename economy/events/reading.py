"""Following the log with a cursor, which is the position of the last event that was passed.

Transactions commit out of order, so ids cannot be the cursor: a reader would pass an id whose row
is yet to appear. Instead readers take turns to give positions to the events that have committed.
Writers take no part in that, and an open transaction holds back only its own events.

Positions keep up with the clock, in microseconds. So a database that is restored from a backup
never gives out a position again, and knows a cursor from the time that it lost.
"""

from collections.abc import Collection
from datetime import datetime, timedelta
from typing import NamedTuple

from economy.base import clock
from economy.base.errors import Refusal
from economy.base.sql import Statement
from economy.events.models import Event, Name

OLDEST = 0  # the cursor before all events that are kept
RETENTION = timedelta(days=7)
MOST_NUMBERED_AT_ONCE = 10_000
PRUNE_BATCH_SIZE = 10_000
PRUNE_MOST_BATCHES = 1000

_LAST = "SELECT max(position) FROM events_event WHERE position IS NOT NULL"
_UNNUMBERED = "SELECT id FROM events_event WHERE position IS NULL ORDER BY id"
# One round trip that commits by itself, so a reader that stalls cannot keep the lock.
_NUMBER = Statement(
    "number_events",
    "SELECT pg_advisory_xact_lock(6, 0)",
    f"""INSERT INTO events_event (name) SELECT '{Name.START}'
        WHERE ({_LAST}) IS NULL AND ({_UNNUMBERED} LIMIT 1) IS NULL""",
    f"""UPDATE events_event SET created_at = coalesce(created_at, %(now)s),
            position = greatest(({_LAST}) + 1, %(least)s) + id - ({_UNNUMBERED} LIMIT 1)
        WHERE id = ANY (ARRAY({_UNNUMBERED} LIMIT {MOST_NUMBERED_AT_ONCE}))""",
    f"SELECT ({_LAST}) AS head",
    row=int,
)


class CursorExpired(Refusal):
    code = "cursor_expired"
    message = "This cursor is too old, or unknown. Read afresh what you follow, with a new cursor"


class Batch(NamedTuple):
    events: list[Event]
    cursor: int


def head() -> int:
    """The cursor of now. Call it, and `read`, outside any transaction."""
    now = clock.now()
    return _NUMBER.one(now=now, least=position_at(now))


def number_backlog() -> None:
    """For the sweep, which thus spares other readers a long backlog."""
    unnumbered = Event.objects.filter(position=None)
    for _ in range(unnumbered.count() // MOST_NUMBERED_AT_ONCE):
        head()


def read(
    after: int, *, count: int, names: Collection[str] | None = None, player: int | None = None
) -> Batch:
    """The next events, oldest first. Fewer than `count` means that there are no more for now."""
    last = head()
    if after == last:
        return Batch([], last)
    wanted = Event.objects.filter(position__gt=after, position__lte=last).order_by("position")
    if names is not None:
        wanted = wanted.filter(name__in=names)
    if player is not None:
        wanted = wanted.filter(players__contains=[player])
    events = list(wanted[:count])
    # Checked last, in case `prune` overtook the reading.
    if after != OLDEST and not Event.objects.filter(position=after).exists():
        raise CursorExpired
    return Batch(events, events[-1].position or last if len(events) == count else last)


def prune(*, up_to: int) -> None:
    """Delete what is past its retention, but nothing that a reader at `up_to` still needs."""
    limit = min(up_to, position_at(clock.now() - RETENTION))
    old = Event.objects.filter(position__lte=limit).order_by("position")
    # The newest of them stays: a cursor that stands on it has missed nothing.
    if newest := old.last():
        batch = old.filter(position__lt=newest.position).values("pk")[:PRUNE_BATCH_SIZE]
        for _ in range(PRUNE_MOST_BATCHES):
            if Event.objects.filter(pk__in=batch).delete()[0] < PRUNE_BATCH_SIZE:
                return


def position_at(moment: datetime) -> int:
    """Whatever commits after `moment` gets a later position."""
    return int(moment.timestamp() * 1_000_000)

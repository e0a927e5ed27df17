"""Playtime is the time between heartbeats, by our clock. A caller never says how long it was."""

from datetime import timedelta

from economy.base import clock
from economy.base.sql import Statement
from economy.drops.models import Playtime
from economy.inventory import changes
from economy.ledger import locks

# Valve's SDK asks for a heartbeat every two minutes, so this forgives one that is lost.
LONGEST_GAP = timedelta(minutes=5)

# The last heartbeat never moves back, so a node whose clock is behind counts no second twice.
_RECORD = Statement(
    "record_heartbeat",
    """INSERT INTO drops_playtime AS playtime (player_id, total, last_heartbeat_at)
       VALUES (%(steamid)s, '0', %(now)s)
       ON CONFLICT (player_id) DO UPDATE SET
           total = playtime.total + CASE
               WHEN playtime.last_heartbeat_at BETWEEN %(earliest)s AND excluded.last_heartbeat_at
               THEN excluded.last_heartbeat_at - playtime.last_heartbeat_at ELSE '0' END,
           last_heartbeat_at = greatest(playtime.last_heartbeat_at, excluded.last_heartbeat_at)
       RETURNING total""",
    row=timedelta,
)


@locks.transaction()
def record_heartbeat(*, steamid: int) -> timedelta:
    """Return all of the player's playtime. After a longer gap, counting only starts again."""
    changes.lock_unfrozen(steamid)
    now = clock.now()
    return _RECORD.one(steamid=steamid, now=now, earliest=now - LONGEST_GAP)


def total_of(steamid: int) -> timedelta:
    totals = Playtime.objects.filter(player=steamid).values_list("total", flat=True)
    return totals.first() or timedelta()

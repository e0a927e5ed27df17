"""Writing an event. A posting writes its own, and triggers write the market's."""

from collections.abc import Iterable
from typing import Any

from economy.base import clock
from economy.base.sql import Statement, to_json

_EMIT = Statement(
    "emit_event",
    """INSERT INTO events_event (name, players, itemdefid, data, created_at)
       VALUES (%(name)s, %(players)s::numeric[], %(itemdefid)s, %(data)s, %(now)s)""",
)


def emit(
    name: str, *, players: Iterable[int] = (), itemdefid: int | None = None, **data: Any
) -> None:
    """Call it in the transaction of the change, whose next round trip carries it.

    Open pages of the `players`, and of the item's market, then show the change.
    """
    _EMIT.queue(
        name=name, players=list(players), itemdefid=itemdefid, data=to_json(data), now=clock.now()
    )

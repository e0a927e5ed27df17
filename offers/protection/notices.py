"""Tells both players of a held sale why it is held, and until when."""

from datetime import datetime

from economy.base.sql import Statement, to_json
from economy.players.models import Notification
from offers.protection.guard import Hold

_TELL = Statement(
    "tell_of_hold",
    """INSERT INTO players_notification (player_id, kind, facts, created_at)
       SELECT *, %(facts)s, %(now)s FROM unnest(%(told)s::numeric[], %(kinds)s::text[])""",
)
_TOO_LOW = [Notification.Kind.SOLD_TOO_LOW, Notification.Kind.BOUGHT_TOO_LOW]
_TOO_HIGH = [Notification.Kind.SOLD_TOO_HIGH, Notification.Kind.BOUGHT_TOO_HIGH]


def tell(hold: Hold, *, seller: int, buyer: int, facts: dict[str, int], now: datetime) -> None:
    _TELL.queue(
        told=[seller, buyer],
        kinds=_TOO_LOW if hold.is_too_low else _TOO_HIGH,
        facts=to_json(facts | {"usual_price": hold.usual_price, "until": hold.until}),
        now=now,
    )

"""What a page watches. It carries that in a signed ticket, so a poll needs no session."""

from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

from django.core import signing
from django.http import HttpRequest

from economy.base import clock
from economy.base.errors import InvalidInput
from economy.events import reading
from economy.players.models import Player
from marketplace.site.live import changes

# By their routes' names, the pages that are redrawn. On any other, only the masthead is.
OF_THE_MARKET = {"market", "seller", "buy_orders", "watchlist"}
OF_ONE_ITEM = {"item"}
OF_THE_PLAYER = {"offers", "sent_offers", "inventory", "wallet", "notifications"}
_REDRAWN = OF_THE_MARKET | OF_ONE_ITEM | OF_THE_PLAYER

# A page watches from a little before it was drawn, since its rows were read before its frame.
OVERLAP = timedelta(seconds=2)
_SALT = "live"


class Watch(NamedTuple):
    ticket: str
    cursor: int
    is_redrawn: bool


def for_page(request: HttpRequest, player: Player | None) -> Watch | None:
    """It asks nothing of the database."""
    match = request.resolver_match
    name = match.url_name if match and request.method == "GET" else None
    topics = [changes.of_player(player.steamid)] if player else []
    if name in OF_THE_MARKET:
        topics.append(changes.MARKET)
    elif match and name in OF_ONE_ITEM:
        topics.append(changes.of_item(match.kwargs["itemdefid"]))
    if not topics:
        return None
    ticket = signing.Signer(salt=_SALT).sign(",".join(topics))
    return Watch(ticket, reading.position_at(clock.now() - OVERLAP), name in _REDRAWN)


@lru_cache(maxsize=10_000)
def topics_in(ticket: str) -> tuple[str, ...]:
    try:
        return tuple(signing.Signer(salt=_SALT).unsign(ticket).split(","))
    except signing.BadSignature:
        raise InvalidInput("ticket is not one that a page of this site gave") from None

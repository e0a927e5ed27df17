"""Who is signed in. A player is no Django user, so nothing here can open the admin."""

from datetime import timedelta
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.middleware.csrf import rotate_token

from economy.base import clock
from economy.base.selecting import columns_of
from economy.base.sql import Statement
from economy.events import reading
from economy.players.models import Player

SESSION_KEY = "player"
LATELY = timedelta(seconds=3)  # longer than a cached page can be out of date
_REMEMBERED = "_current_player"


class _SignedIn(NamedTuple):
    player: Player
    sees_a_pause: bool
    cart_lines: int
    has_acted_lately: bool


# Every page sends it, so it also reads what would cost the frame and the cache a query each.
_PLAYER = Statement(
    "signed_in_player",
    f"""SELECT {columns_of(Player, "players_player")},
            EXISTS (SELECT FROM pauses_pause WHERE resumed_at IS NULL) AS sees_a_pause,
            (SELECT count(*) FROM cart_cartline WHERE buyer_id = steamid) AS cart_lines,
            EXISTS (SELECT FROM (
                (SELECT players FROM events_event WHERE position IS NULL ORDER BY id)
                UNION ALL
                (SELECT players FROM events_event WHERE position > %(lately)s ORDER BY position)
                OFFSET 0) AS recent WHERE steamid = ANY (players)) AS has_acted_lately
        FROM players_player
        WHERE steamid = %(steamid)s AND session_epoch = %(epoch)s AND frozen_at IS NULL""",
    row=_SignedIn,
)


def current_player(request: HttpRequest) -> Player | None:
    """Costs one query for the session and one for the player, however often it is asked."""
    if not hasattr(request, _REMEMBERED):
        setattr(request, _REMEMBERED, _load_player(request))
    return getattr(request, _REMEMBERED)


def has_acted_lately(request: HttpRequest) -> bool:
    """By any door. Being sold to counts too."""
    return getattr(current_player(request), "has_acted_lately", False)


def sign_in(request: HttpRequest, player: Player) -> None:
    """The session gets a new id, so that one planted in the browser beforehand is worthless."""
    request.session.cycle_key()
    request.session[SESSION_KEY] = {"steamid": player.steamid, "epoch": player.session_epoch}
    rotate_token(request)
    setattr(request, _REMEMBERED, player)


def mark_as_from_game(request: HttpRequest, *, lasts: timedelta) -> None:
    request.session[SESSION_KEY] |= {"from_game_until": (clock.now() + lasts).timestamp()}


def is_from_game(request: HttpRequest) -> bool:
    """Such a session rests on a game token, so it must gain nothing that lasts."""
    return "from_game_until" in request.session.get(SESSION_KEY, {})


def live_claim(request: HttpRequest) -> dict[str, Any] | None:
    """Whom the session names, unless its time is up."""
    claim: Any = request.session.get(SESSION_KEY)
    has_ended = is_from_game(request) and claim["from_game_until"] <= clock.now().timestamp()
    return None if has_ended else claim


def sign_out(request: HttpRequest) -> None:
    """Leaves the rest of the session, which may be an agent's sign-in to the admin."""
    if request.session.pop(SESSION_KEY, None) is not None:
        request.session.cycle_key()
    setattr(request, _REMEMBERED, None)


def _load_player(request: HttpRequest) -> Player | None:
    claim = live_claim(request)
    if claim is None:
        return None
    lately = reading.position_at(clock.now() - LATELY)
    row = _PLAYER.first(steamid=claim["steamid"], epoch=claim["epoch"], lately=lately)
    if row is None:
        return None
    for name in row._fields[1:]:
        setattr(row.player, name, getattr(row, name))
    return row.player

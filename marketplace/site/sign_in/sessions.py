"""Who is signed in. A player is no Django user, so nothing here can open the admin."""

from datetime import timedelta
from typing import Any

from django.db.models import Exists
from django.http import HttpRequest
from django.middleware.csrf import rotate_token

from economy.base import clock
from economy.pauses import gate
from economy.players.models import Player
from offers.cart import contents

SESSION_KEY = "player"
_REMEMBERED = "_current_player"


def current_player(request: HttpRequest) -> Player | None:
    """Costs one query for the session and one for the player, however often it is asked."""
    if not hasattr(request, _REMEMBERED):
        setattr(request, _REMEMBERED, _load_player(request))
    return getattr(request, _REMEMBERED)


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
    players = Player.objects.filter(session_epoch=claim["epoch"], frozen_at=None)
    # Read here, so that the banner costs a query only while something is paused.
    players = players.annotate(sees_a_pause=Exists(gate.in_force()))
    players = players.annotate(cart_lines=contents.line_count("pk"))  # for the masthead
    return players.filter(pk=claim["steamid"]).first()

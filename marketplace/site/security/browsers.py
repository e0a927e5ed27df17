"""What a browser's session still stands for after a freeze, or a "sign out everywhere".

`sessions.current_player` knows nobody then, so a page is closed to them unless it asks here.
"""

from django.http import HttpRequest

from economy.players.models import Player, SignIn
from economy.players.security import history, sign_out
from marketplace.site.sign_in import sessions
from marketplace.site.sign_in.sessions import SESSION_KEY


def record_sign_in(request: HttpRequest, player: Player) -> None:
    address, user_agent = request.META.get("REMOTE_ADDR", ""), request.headers.get("User-Agent", "")
    recorded = history.record(player, address=address, user_agent=user_agent)
    request.session[SESSION_KEY] |= {"sign_in": recorded.pk}


def sign_in_id(request: HttpRequest) -> int | None:
    """A session that version 0.1.0 began has none."""
    return request.session.get(SESSION_KEY, {}).get("sign_in")


def epoch_of(request: HttpRequest) -> int:
    return request.session[SESSION_KEY]["epoch"]


def player_even_if_frozen(request: HttpRequest) -> Player | None:
    player, claim = sessions.current_player(request), sessions.live_claim(request)
    if player or claim is None:
        return player
    return Player.objects.filter(pk=claim["steamid"], session_epoch=claim["epoch"]).first()


def signed_out_with_alarm(request: HttpRequest) -> SignIn | None:
    """For a browser with no player: its sign-in, if that may still report a theft."""
    return sign_out.find_with_alarm(sign_in_id(request))


def carry_over(request: HttpRequest, *, epoch: int) -> None:
    """Stay signed in though all sessions were ended. A copy of the cookie keeps the ended one."""
    request.session[SESSION_KEY] |= {"epoch": epoch}
    request.session.create()

"""Where and when a player signed in to the site."""

from datetime import timedelta

from django.db.models import QuerySet
from django.utils.translation import gettext_noop

from economy.base import batching, clock
from economy.base.parsing import make_storable
from economy.players.models import Player, SignIn

RETENTION = timedelta(days=90)

# The first match wins, since a browser's User-Agent also names those that it descends from.
_BROWSERS = {
    "Valve Steam": "Steam",
    "Edg": "Edge",
    "OPR/": "Opera",
    "Firefox/": "Firefox",
    "FxiOS/": "Firefox",
    "Chrome/": "Chrome",
    "CriOS/": "Chrome",
    "Safari/": "Safari",
}
_SYSTEMS = {
    "Windows": "Windows",
    "Android": "Android",
    "iPhone": "iOS",
    "iPad": "iOS",
    "Macintosh": "macOS",
    "CrOS": "ChromeOS",
    "Linux": "Linux",
}


def record(player: Player, *, address: str, user_agent: str) -> SignIn:
    """A browser is kept in our own words, so that a thief can write nothing on the page."""
    browser = _first_named(_BROWSERS, user_agent) or gettext_noop("Unknown browser")
    system = _first_named(_SYSTEMS, user_agent)
    return SignIn.objects.create(
        player=player,
        epoch=player.session_epoch,
        address=make_storable(address),
        browser=f"{browser} on {system}" if system else browser,
    )


def recent(steamid: int) -> QuerySet[SignIn]:
    return SignIn.objects.filter(player=steamid).order_by("-pk")


def prune() -> None:
    batching.delete(SignIn.objects.filter(created_at__lt=clock.now() - RETENTION))


def _first_named(names: dict[str, str], user_agent: str) -> str:
    return next((name for sign, name in names.items() if sign in user_agent), "")

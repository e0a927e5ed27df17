"""One-time links that open the site in Steam's overlay browser, as the game's player."""

import secrets
from datetime import timedelta

from django.db.models import F, QuerySet

from economy.base import batching, clock, keys
from economy.base.errors import Refusal
from economy.game_clients.models import OverlayLink
from economy.game_clients.tokens import Client
from economy.players.models import Player

PATH = "sign-in/game/"
LIFETIME = timedelta(minutes=5)


class DeadLink(Refusal):
    code = "dead_link"
    message = "This link has been used, or is too old"


def issue(client: Client) -> str:
    """Return the link's code."""
    code = secrets.token_urlsafe(32)
    OverlayLink.objects.create(
        digest=keys.digest(code),
        player_id=client.steamid,
        epoch=client.epoch,
        expires_at=clock.now() + LIFETIME,
    )
    return code


def player_of(code: str) -> Player:
    """Leaves the link unused."""
    link = _live(code).select_related("player").first()
    if link is None:
        raise DeadLink
    return link.player


def use(code: str) -> Player:
    """Of several browsers that ask at once, one gets the player."""
    player = player_of(code)
    deleted, _ = OverlayLink.objects.filter(pk=keys.digest(code)).delete()
    if not deleted:
        raise DeadLink
    return player


def prune() -> None:
    batching.delete(OverlayLink.objects.filter(expires_at__lte=clock.now()))


def _live(code: str) -> QuerySet[OverlayLink]:
    return OverlayLink.objects.filter(
        pk=keys.digest(code), expires_at__gt=clock.now(), epoch=F("player__session_epoch")
    )

from django.utils.translation import gettext_noop

from economy.base.errors import Refusal
from economy.players.models import Player


class PlayerFrozen(Refusal):
    code = "frozen"
    message = gettext_noop("This account is frozen; contact support")


def ensure_player(steamid: int) -> Player:
    return Player.objects.get_or_create(steamid=steamid)[0]

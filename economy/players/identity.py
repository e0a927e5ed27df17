from django.db.models import QuerySet
from django.utils.translation import gettext_noop

from economy.base.errors import Refusal
from economy.players.models import Player


class PlayerFrozen(Refusal):
    code = "frozen"
    message = gettext_noop("This account is frozen; contact support")


def ensure_player(steamid: int) -> Player:
    return Player.objects.get_or_create(steamid=steamid)[0]


def unlocked_players() -> QuerySet[Player]:
    """A player's row is their lock in the ledger. Waiting for many could deadlock a trade."""
    return Player.objects.select_for_update(skip_locked=True, no_key=True)

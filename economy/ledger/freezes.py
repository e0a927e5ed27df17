"""Stopping an account. Each door checks `Standing.is_frozen` under the player's lock."""

from django.db.models import F

from economy.base import clock
from economy.base.errors import Refusal
from economy.events.models import Name
from economy.events.writing import emit
from economy.ledger import hooks, locks
from economy.ledger.actors import Actor
from economy.players import api_keys
from economy.players.models import Player
from economy.players.security import sign_out


class AlreadyFrozen(Refusal):
    code = "already_frozen"
    message = "This player is already frozen"


class NotFrozen(Refusal):
    code = "not_frozen"
    message = "This player is not frozen"


@locks.transaction()
def freeze(*, steamid: int, actor: Actor) -> None:
    """Sign-ins, API keys, listings, offers and buy orders end, and an unfreeze revives none."""
    if locks.lock_player(steamid).is_frozen:
        raise AlreadyFrozen
    Player.objects.filter(pk=steamid).update(
        frozen_at=clock.now(), session_epoch=F("session_epoch") + 1
    )
    emit(Name.PLAYER_FROZEN, players=[steamid])
    api_keys.revoke_all_keys(steamid=steamid)
    sign_out.end_alarms(steamid)
    hooks.player_frozen.run(steamid, actor)


@locks.transaction()
def unfreeze(*, steamid: int) -> None:
    """Whoever signed in during the freeze may be the thief, so those sessions end too."""
    if not locks.lock_player(steamid).is_frozen:
        raise NotFrozen
    Player.objects.filter(pk=steamid).update(frozen_at=None, session_epoch=F("session_epoch") + 1)
    emit(Name.PLAYER_UNFROZEN, players=[steamid])

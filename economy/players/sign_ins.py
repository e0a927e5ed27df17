from economy.base import clock
from economy.players import profiles
from economy.players.identity import PlayerFrozen, ensure_player
from economy.players.models import Player


def admit(*, steamid: int) -> Player:
    """Record the sign-in of a player whom Steam has vouched for, and ask for a fresh profile."""
    player = ensure_player(steamid)
    unfrozen = Player.objects.filter(pk=steamid, frozen_at=None)
    if not unfrozen.update(signed_in_at=clock.now(), profile_due_at=profiles.AT_ONCE):
        raise PlayerFrozen
    player.refresh_from_db()
    return player

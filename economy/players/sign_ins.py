from economy.base import clock
from economy.players import profiles
from economy.players.identity import PlayerFrozen, ensure_player
from economy.players.models import Player


def admit(*, steamid: int, even_if_frozen: bool = False) -> Player:
    """Record the sign-in of a player whom Steam has vouched for, and ask for a fresh profile."""
    player = ensure_player(steamid)
    own = Player.objects.filter(pk=steamid)
    welcome = own if even_if_frozen else own.filter(frozen_at=None)
    if not welcome.update(signed_in_at=clock.now(), profile_due_at=profiles.AT_ONCE):
        raise PlayerFrozen
    player.refresh_from_db()
    return player

"""From a Steam ticket to a player who may have a game token."""

import logging

from economy.base.errors import Busy, Refusal
from economy.players.identity import PlayerFrozen, ensure_player
from economy.players.models import Player
from economy.steam import tickets, web_api

logger = logging.getLogger(__name__)


class PublisherBanned(Refusal):
    code = "publisher_banned"
    message = "This account is banned from the game"


def admit(ticket: str) -> Player:
    try:
        bearer = tickets.authenticate(ticket)
    except web_api.NotConfigured:
        raise
    except web_api.SteamError as failure:
        logger.warning("A ticket could not be checked: %s", failure)
        raise Busy("Steam could not check the ticket; try again") from None
    if bearer.is_publisher_banned:
        raise PublisherBanned
    player = ensure_player(bearer.steamid)
    if player.is_frozen:
        raise PlayerFrozen
    return player

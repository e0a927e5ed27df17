"""Who made a call: a game server, or a player's own copy of the game."""

from dataclasses import dataclass

from economy.base.wire import Parameters
from economy.game_api.errors import ClientsOnly
from economy.game_clients.tokens import Client
from economy.ledger.actors import GAME_CLIENT, GAME_SERVER, Actor


@dataclass(frozen=True)
class ClientParameters(Parameters):
    """What is left of a client's call once the door has screened it."""

    client: Client
    address: str


def actor_of(parameters: Parameters) -> Actor:
    return GAME_CLIENT if isinstance(parameters, ClientParameters) else GAME_SERVER


def requestid_scope(parameters: Parameters) -> str:
    """A client has ids of its own, or it could use up one that a server is about to send."""
    steamid = parameters.steamid()
    return f"client:{steamid}" if isinstance(parameters, ClientParameters) else str(steamid)


def require_client(parameters: Parameters) -> ClientParameters:
    if not isinstance(parameters, ClientParameters):
        raise ClientsOnly
    return parameters

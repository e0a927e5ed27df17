"""The door's own refusals, and the HTTP status and EResult of every refusal."""

from enum import IntEnum
from http import HTTPStatus

from economy.base.errors import Busy, InvalidInput, Refusal
from economy.drops.service import NotAPlaytimeGenerator
from economy.game_clients.hooks import TooManyRequests
from economy.game_clients.tokens import DeadToken
from economy.inventory.errors import LimitExceeded, UnknownItem
from economy.inventory.exchanges import NoRecipe
from economy.inventory.promos import NotAPromo
from economy.inventory.properties import ModifiedSince, TooManyChanges
from economy.inventory.stacks import StacksDiffer
from economy.inventory.tools import ToolDoesNotFit
from economy.ledger.assets import AssetNotHeld, AssetSettling
from economy.ledger.postings import AmountTooLarge, NotEnoughUnits
from economy.players.identity import PlayerFrozen
from economy.steam.transport import SteamError


class EResult(IntEnum):
    OK = 1
    FAIL = 2
    INVALID_PARAM = 8
    FILE_NOT_FOUND = 9
    BUSY = 10
    INVALID_STATE = 11
    ACCESS_DENIED = 15
    SERVICE_UNAVAILABLE = 20
    LIMIT_EXCEEDED = 25
    NO_MATCH = 42
    RATE_LIMIT_EXCEEDED = 84


class WrongKey(Refusal):
    code = "wrong_key"
    message = "The key is missing, or is not this server's INVENTORY_API_KEY"


class WrongApp(Refusal):
    code = "wrong_app"
    message = "This server keeps the inventories of another appid"


class ServersOnly(Refusal):
    code = "servers_only"


class ClientsOnly(Refusal):
    code = "clients_only"
    message = "This method takes a game token, not a server's key"


class WrongVerb(Refusal):
    code = "wrong_verb"


class UnknownMethod(Refusal):
    code = "unknown_method"
    message = "There is no such method; ISteamWebAPIUtil/GetSupportedAPIList/v1 lists them"


class InternalError(Refusal):
    code = "internal_error"
    message = "The server failed; send the call again with the same requestid"


class DatabaseDown(InternalError):
    code = "database_down"


# As at Valve, a sound call that a rule turns down is still a 200.
_OUTCOMES: list[tuple[tuple[type[Refusal], ...], HTTPStatus, EResult]] = [
    ((InvalidInput,), HTTPStatus.BAD_REQUEST, EResult.INVALID_PARAM),
    ((DeadToken,), HTTPStatus.UNAUTHORIZED, EResult.ACCESS_DENIED),
    ((WrongKey, WrongApp, ServersOnly, ClientsOnly), HTTPStatus.FORBIDDEN, EResult.ACCESS_DENIED),
    ((UnknownMethod,), HTTPStatus.NOT_FOUND, EResult.FILE_NOT_FOUND),
    ((WrongVerb,), HTTPStatus.METHOD_NOT_ALLOWED, EResult.INVALID_PARAM),
    ((TooManyChanges, TooManyRequests), HTTPStatus.TOO_MANY_REQUESTS, EResult.RATE_LIMIT_EXCEEDED),
    ((DatabaseDown, SteamError), HTTPStatus.SERVICE_UNAVAILABLE, EResult.SERVICE_UNAVAILABLE),
    ((InternalError,), HTTPStatus.INTERNAL_SERVER_ERROR, EResult.FAIL),
    ((Busy,), HTTPStatus.SERVICE_UNAVAILABLE, EResult.BUSY),
    ((UnknownItem, AssetNotHeld), HTTPStatus.OK, EResult.FILE_NOT_FOUND),
    ((NotEnoughUnits, AssetSettling, ModifiedSince), HTTPStatus.OK, EResult.INVALID_STATE),
    ((PlayerFrozen,), HTTPStatus.OK, EResult.ACCESS_DENIED),
    ((LimitExceeded, AmountTooLarge), HTTPStatus.OK, EResult.LIMIT_EXCEEDED),
    ((NoRecipe, ToolDoesNotFit, StacksDiffer, NotAPromo), HTTPStatus.OK, EResult.NO_MATCH),
    ((NotAPlaytimeGenerator,), HTTPStatus.OK, EResult.NO_MATCH),
]


def outcome_of(refusal: Refusal) -> tuple[HTTPStatus, EResult]:
    for kinds, status, eresult in _OUTCOMES:
        if isinstance(refusal, kinds):
            return status, eresult
    return HTTPStatus.OK, EResult.FAIL

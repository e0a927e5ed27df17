"""What passes between a game client and a method, in each direction."""

from collections.abc import Mapping
from typing import Any

import orjson
from django.conf import settings

from economy.base.parsing import parse_steamid
from economy.base.sql import to_json
from economy.base.wire import Parameters
from economy.game_api.arguments import read_updates
from economy.game_api.callers import ClientParameters
from economy.game_api.clients.allowed import ALLOWANCES
from economy.game_api.directory import Method
from economy.game_api.errors import ServersOnly
from economy.game_api.rows import Answer
from economy.game_clients import hooks
from economy.game_clients.tokens import Client
from economy.inventory.errors import LimitExceeded
from economy.inventory.properties import is_private

_ALWAYS_ALLOWED = ("appid", "steamid", "requestid")
# Or a client could fill an item's properties, and so stop a server from recording its wear.
MAX_VALUE_BYTES = 128


def admit(method: Method, client: Client, reply_headers: dict[str, str]) -> None:
    route = f"/IInventoryService/{method.name}"
    hooks.client_called.run(route, client.steamid, reply_headers)
    if method.name not in ALLOWANCES or method.name in settings.GAME_CLIENT_DENIED_METHODS:
        raise ServersOnly(f"A game client cannot call {method.name}")
    if ALLOWANCES[method.name].calls_steam:
        hooks.client_asks_steam.run(route, client.steamid, reply_headers)


def screen_call(
    method: Method, outer: Parameters, inner: Parameters, *, client: Client, address: str
) -> ClientParameters:
    """The method gets a new call, made only of what is allowed and about the token's player.

    That alone keeps a client in bounds. The refusals tell its developer why a field did nothing.
    """
    allowed = {*_ALWAYS_ALLOWED, *ALLOWANCES[method.name].parameters}
    for_servers = set(map(_stem, method.parameters)) - allowed
    kept: dict[str, Any] = {"appid": settings.STEAM_APP_ID}
    for given in outer, inner:
        for name, value in given.values.items():
            if name in given and _stem(name) in for_servers:
                raise ServersOnly(f"A game client cannot send {_stem(name)} to {method.name}")
            if name in given and _stem(name) == "steamid":
                _require_own(value, client)
            if _stem(name) in allowed:
                kept[name] = value
    parameters = ClientParameters(kept | {"steamid": client.steamid}, client, address)
    if "updates" in allowed:
        _require_writable(parameters)
    return parameters


def screen_answer(answer: Answer) -> Answer:
    """Done to the finished answer, so that no method can forget it."""
    screened = dict(answer)
    if "item_json" in answer:
        items = orjson.loads(answer["item_json"])
        screened["item_json"] = to_json(
            [item | {"dynamic_props": _readable(item["dynamic_props"])} for item in items]
        )
    if "itemdef_json" in answer:
        itemdefs = orjson.loads(answer["itemdef_json"])
        screened["itemdef_json"] = to_json(
            [_readable(itemdef) for itemdef in itemdefs if itemdef.get("hidden") is not True]
        )
    return screened


def _stem(name: str) -> str:
    """`itemdefid[0]` is a part of `itemdefid`."""
    return name.partition("[")[0]


def _require_own(named: object, client: Client) -> None:
    for each in named if isinstance(named, list) else [named]:
        if parse_steamid(each) != client.steamid:
            raise ServersOnly("A game client acts only for its own player")


def _require_writable(parameters: Parameters) -> None:
    for update in read_updates(parameters):
        if update.name not in settings.GAME_CLIENT_WRITABLE_PROPERTIES:
            raise ServersOnly(f"A game client cannot change the property {update.name[:100]}")
        if len(orjson.dumps(update.value)) > MAX_VALUE_BYTES:
            raise LimitExceeded(f"A game client's value can take at most {MAX_VALUE_BYTES} bytes")


def _readable(properties: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: value
        for name, value in properties.items()
        if not is_private(name) or name in settings.GAME_CLIENT_READABLE_PROPERTIES
    }

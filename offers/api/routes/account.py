import math
from dataclasses import replace
from typing import NotRequired, TypedDict

from economy.base import clock, keys
from economy.game_clients import sign_in
from economy.game_clients import tokens as game_tokens
from economy.ledger import balances
from economy.ledger.marks import wallets
from economy.players import api_keys
from economy.players.models import Player
from economy.steam import tickets
from offers.api import items, tokens
from offers.api.fields import Field
from offers.api.routing import Call, Routes

routes = Routes("Account")


class Login(TypedDict):
    jwt: str


class Disconnected(TypedDict):
    disconnect: bool


class Wallet(TypedDict):
    balance: int
    held: int
    debt: int
    marked: NotRequired[int]
    markedUntil: NotRequired[int]


Profile = TypedDict(
    "Profile",
    {
        "steamId": str,
        "balance": int,
        "tradeurl": str,
        "name": str,
        "image": str,
        "2fa": str,
        "shorturl": str,
        "notification": str | None,
    },
)


class Infos(TypedDict):
    informations: Profile


def _parse_key(value: object) -> str:
    if not isinstance(value, str):
        raise api_keys.InvalidApiKey
    return value


@routes.post(
    "/user/login",
    api_key=Field("apiKey", "Made on the site, under API keys", {"type": "string"}, _parse_key),
    is_open=True,
    replays_itself=True,
)
def log_in(call: Call, api_key: str) -> Login:
    """Log in

    Gives a token for `Authorization: Bearer`. It lasts 31 days, or until its key is revoked or
    its player signs out everywhere.
    """
    key = api_keys.find_key(api_key)
    api_keys.record_use(key.pk, last_used_at=key.last_used_at)
    # A replay signs the same claims again, so that no token is ever stored.
    as_player = replace(call, steamid=key.player_id)
    issued_at = as_player.once(key.pk, lambda: int(clock.now().timestamp()))
    return {"jwt": tokens.issue(key, issued_at=issued_at)}


_TICKET = Field(
    "ticket",
    f'From `GetAuthTicketForWebApi("{tickets.IDENTITY}")`, in hexadecimal',
    {"type": "string"},
    tickets.parse_ticket,
)


@routes.post(
    "/user/steamLogin", ticket=_TICKET, is_open=True, replays_itself=True, calls_steam=True
)
def log_in_with_steam(call: Call, ticket: str) -> Login:
    """Log in from the game

    Gives a game token, for `Authorization: Bearer` here and for `access_token` on
    IInventoryService. It lasts an hour, or until its player is frozen or signs out everywhere.
    """
    player = sign_in.admit(ticket)
    as_player = replace(call, steamid=player.pk)
    issued_at = as_player.once(keys.digest(ticket), lambda: int(clock.now().timestamp()))
    return {"jwt": game_tokens.issue(player, issued_at=issued_at)}


@routes.get("/user/balance")
def balance(call: Call) -> Wallet:
    """Get the wallet

    In cents. `balance` can be spent; `held` stands behind buy orders. While part of the two is
    marked credit, which trade-locks what it buys, `marked` says how much, and `markedUntil` is the
    Unix time when the last mark ends.
    """
    wallet, marked = wallets.balance_and_marks(call.steamid)
    answer: Wallet = {"balance": wallet.available, "held": wallet.held, "debt": wallet.debt}
    if marked.ends_at is not None:
        answer["marked"] = marked.amount
        answer["markedUntil"] = math.ceil(marked.ends_at.timestamp())
    return answer


@routes.get("/user/disconnect")
def log_out(call: Call) -> Disconnected:
    """Log out

    Ends every token that came from this token's key. The key can log in again.
    """
    tokens.revoke(call.token)
    return {"disconnect": True}


@routes.get("/user/infos")
def profile(call: Call) -> Infos:
    """Get the player's profile"""
    player = Player.objects.get(pk=call.steamid)
    return {
        "informations": {
            "steamId": str(player.pk),
            "balance": balances.get_balance(player.pk).available,
            "tradeurl": "",
            "name": str(player),
            "image": items.absolute(player.avatar_url),
            "2fa": "false",
            "shorturl": "",
            "notification": None,
        }
    }

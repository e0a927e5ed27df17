"""Asks Steam whose ticket a game client has sent."""

import re
from typing import NamedTuple

from django.conf import settings

from economy.base.errors import Refusal
from economy.base.parsing import parse_bool, parse_steamid
from economy.steam import web_api

# The game passes this to GetAuthTicketForWebApi, so a ticket made for anyone else fails here.
IDENTITY = "tradepost"
MAX_BYTES = 2560  # the SDK's limit

_HEX = re.compile(f"(?:[0-9A-Fa-f]{{2}}){{1,{MAX_BYTES}}}")


class InvalidTicket(Refusal):
    code = "invalid_ticket"
    message = f'Steam refused the ticket; get a new one from GetAuthTicketForWebApi("{IDENTITY}")'


class Bearer(NamedTuple):
    steamid: int  # who is playing: with Family Sharing, not the game's owner
    is_publisher_banned: bool


def parse_ticket(value: object) -> str:
    if not isinstance(value, str) or not _HEX.fullmatch(value):
        raise InvalidTicket(f"A ticket is at most {MAX_BYTES} bytes, written in hexadecimal")
    return value


def authenticate(ticket: str) -> Bearer:
    """Raises a `SteamError` when Steam gives no verdict."""
    fields: web_api.Fields = {
        "appid": settings.STEAM_APP_ID,
        "ticket": parse_ticket(ticket),
        "identity": IDENTITY,
    }
    reply = web_api.publisher().get("ISteamUserAuth/AuthenticateUserTicket/v1", fields)
    with web_api.reading("AuthenticateUserTicket"):
        response = reply["response"]
        if "error" in response or response["params"]["result"] != "OK":
            raise InvalidTicket
        verdict = response["params"]
        is_banned = parse_bool(verdict.get("publisherbanned", False), "publisherbanned")
        return Bearer(parse_steamid(verdict["steamid"]), is_banned)

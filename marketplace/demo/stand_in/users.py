"""Summaries, ownership, achievements and playtime, on the wire."""

from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.http import HttpResponse, JsonResponse

from economy.base.errors import InvalidInput
from economy.base.parsing import parse_steamid
from economy.base.wire import Parameters
from economy.players.models import Player
from economy.steam.users import MAX_SUMMARIES, NO_MATCH
from marketplace.demo.stand_in.models import Account

VALVES_APPS = (440, 570, 730)  # which no studio's key may ask about


def get_player_summaries(parameters: Parameters) -> HttpResponse:
    """A sample player keeps the name that the demo gave them, and a newcomer is given one."""
    accounts = _named_accounts(parameters)
    steamids = [each.steamid for each in accounts]
    names = dict(Player.objects.filter(pk__in=steamids).values_list("steamid", "name"))
    players = [_summarize(each, names.get(each.steamid)) for each in accounts]
    return JsonResponse({"response": {"players": players}})


def get_player_bans(parameters: Parameters) -> HttpResponse:
    accounts = _named_accounts(parameters)
    players = [{"SteamId": str(each.steamid), "EconomyBan": each.economy_ban} for each in accounts]
    return JsonResponse({"players": players})


def resolve_vanity_url(parameters: Parameters) -> HttpResponse:
    """Here a player's custom URL is their name."""
    named = Player.objects.exclude(name="").filter(name__iexact=parameters.text("vanityurl"))
    if player := named.first():
        return JsonResponse({"response": {"success": 1, "steamid": str(player.steamid)}})
    return JsonResponse({"response": {"success": NO_MATCH, "message": "No match"}})


def check_app_ownership(parameters: Parameters) -> HttpResponse:
    account, appid = Account.of(parameters.steamid()), parameters.integer("appid")
    if appid in VALVES_APPS:
        return HttpResponse("Access is denied", "text/plain", status=HTTPStatus.FORBIDDEN)
    is_borrowed = appid in account.borrowed_apps
    is_owned = not is_borrowed and appid in (settings.STEAM_APP_ID, *account.owned_apps)
    ownership = {"ownsapp": is_owned or is_borrowed, "permanent": is_owned}
    return JsonResponse({"appownership": ownership})


def get_player_achievements(parameters: Parameters) -> HttpResponse:
    account = Account.of(parameters.steamid())
    if account.is_private:
        hidden = {"playerstats": {"error": "Profile is not public", "success": False}}
        return JsonResponse(hidden, status=HTTPStatus.FORBIDDEN)
    achievements = [{"apiname": name, "achieved": 1} for name in account.achievements]
    return JsonResponse({"playerstats": {"achievements": achievements, "success": True}})


def get_single_game_playtime(parameters: Parameters) -> HttpResponse:
    minutes = Account.of(parameters.steamid()).minutes_by_app.get(str(parameters.integer("appid")))
    return JsonResponse({"response": {} if minutes is None else {"playtime_forever": minutes}})


def _named_accounts(parameters: Parameters) -> list[Account]:
    """Those that do not exist are left out."""
    steamids = [
        parse_steamid(each) for each in parameters.text("steamids", longest=2100).split(",")
    ]
    if len(steamids) > MAX_SUMMARIES:
        raise InvalidInput(f"At most {MAX_SUMMARIES} steamids")
    special = Account.objects.in_bulk(steamids)
    accounts = (special.get(steamid) or Account(steamid=steamid) for steamid in steamids)
    return [each for each in accounts if each.exists]


def _summarize(account: Account, sample_name: str | None) -> dict[str, Any]:
    name = account.name or sample_name or f"Newcomer {account.steamid % 10_000:04}"
    avatar = {"avatarfull": account.avatar_url} if account.avatar_url else {}
    return {"steamid": str(account.steamid), "personaname": name, **avatar}

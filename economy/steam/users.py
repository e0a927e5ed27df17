"""What Steam knows about a player. Every call raises a `SteamError` when it fails."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.conf import settings

from economy.base.parsing import parse_bool, parse_int, parse_steamid, parse_text
from economy.steam import web_api

MAX_SUMMARIES = 100
NO_MATCH = 42  # an EResult


@dataclass(frozen=True)
class Summary:
    """As Steam gave it: the player chooses the name, so it may hold anything."""

    name: str
    avatar_url: str


def get_summaries(*, steamids: Collection[int]) -> dict[int, Summary]:
    """Ask about at most `MAX_SUMMARIES` players. Steam leaves out those it does not know."""
    fields = {"steamids": ",".join(map(str, steamids))}
    reply = web_api.publisher().get("ISteamUser/GetPlayerSummaries/v2", fields)
    with web_api.reading("GetPlayerSummaries"):
        players = reply["response"]["players"]
    summaries, _ = web_api.read_each("GetPlayerSummaries", players, _read_summary)
    return dict(summaries)


def trade_bans(*, steamids: Collection[int]) -> dict[int, bool]:
    """Who is banned from trading, of at most `MAX_SUMMARIES`. One on probation may trade."""
    fields = {"steamids": ",".join(map(str, steamids))}
    reply = web_api.publisher().get("ISteamUser/GetPlayerBans/v1", fields)
    with web_api.reading("GetPlayerBans"):
        players = reply["players"]
    bans, _ = web_api.read_each("GetPlayerBans", players, _read_trade_ban)
    return dict(bans)


def resolve_custom_url(name: str) -> int | None:
    """The player behind `steamcommunity.com/id/<name>`, if there is one."""
    reply = web_api.publisher().get("ISteamUser/ResolveVanityURL/v1", {"vanityurl": name})
    with web_api.reading("ResolveVanityURL"):
        response = reply["response"]
        return None if response["success"] == NO_MATCH else parse_steamid(response["steamid"])


def owns_app(*, steamid: int, appid: int) -> bool:
    """For good: a free weekend, Family Sharing and a site licence do not count."""
    fields = {"steamid": steamid, "appid": appid}
    reply = web_api.publisher().get("ISteamUser/CheckAppOwnership/v4", fields)
    with web_api.reading("CheckAppOwnership"):
        ownership = reply["appownership"]
        return all(parse_bool(ownership[flag], flag) for flag in ("ownsapp", "permanent"))


def achievements(*, steamid: int) -> frozenset[str]:
    """The API names of those earned in this game. A player who hides them has none."""
    fields = {"steamid": steamid, "appid": settings.STEAM_APP_ID}
    try:
        reply = web_api.publisher().get("ISteamUserStats/GetPlayerAchievements/v1", fields)
    except web_api.CallRefused as refusal:
        # A private profile is a 403, as a bad key is. Only the body tells them apart.
        match refusal.reply:
            case {"playerstats": {"success": False}}:
                return frozenset()
        raise
    with web_api.reading("GetPlayerAchievements"):
        listed = reply["playerstats"].get("achievements", [])
    states, _ = web_api.read_each("GetPlayerAchievements", listed, _read_achievement)
    return frozenset(name for name, is_earned in states if is_earned)


def minutes_played(*, steamid: int, appid: int) -> int:
    """Zero when Steam does not say."""
    fields = {"steamid": steamid, "appid": appid}
    reply = web_api.publisher().get("IPlayerService/GetSingleGamePlaytime/v1", fields)
    with web_api.reading("GetSingleGamePlaytime"):
        return parse_int(reply["response"].get("playtime_forever", 0), "playtime_forever")


def _read_summary(player: Any) -> tuple[int, Summary]:
    name, avatar_url = (str(player.get(each) or "") for each in ("personaname", "avatarfull"))
    return parse_steamid(player["steamid"]), Summary(name, avatar_url)


def _read_trade_ban(player: Any) -> tuple[int, bool]:
    state = parse_text(player["EconomyBan"], "EconomyBan")
    return parse_steamid(player["SteamId"]), state == "banned"


def _read_achievement(entry: Any) -> tuple[str, bool]:
    return parse_text(entry["apiname"], "apiname"), parse_bool(entry["achieved"], "achieved")

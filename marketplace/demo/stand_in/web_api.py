"""The stand-in's Web API: which methods it has, and the checks that they share."""

from collections.abc import Callable
from functools import partial
from http import HTTPStatus

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.csrf import csrf_exempt

from economy.base import keys, wire
from economy.base.errors import InvalidInput
from marketplace.demo.stand_in import faults, microtxn, tickets, users

SANDBOX = "ISteamMicroTxnSandbox"

Handler = Callable[[wire.Parameters], HttpResponse]


def _flush(required: tuple[str, ...], parameters: wire.Parameters) -> HttpResponse:
    """There is no cache here: the entry in the log is all that a flush leaves."""
    for name in required:
        parameters.integer(name, least=1)
    return JsonResponse({"response": {}}, headers={"x-eresult": "1"})


METHODS: dict[str, tuple[str, Handler]] = {
    **{
        f"{interface}/{name}": (verb, partial(microtxn.respond, method, interface == SANDBOX))
        for interface in ("ISteamMicroTxn", SANDBOX)
        for name, (verb, method) in microtxn.METHODS.items()
    },
    "IEconService/FlushInventoryCache/v1": (
        "POST",
        partial(_flush, ("appid", "steamid", "contextid")),
    ),
    "IEconService/FlushAssetAppearanceCache/v1": ("POST", partial(_flush, ("appid",))),
    "IEconService/FlushContextCache/v1": ("POST", partial(_flush, ("appid",))),
    "ISteamUser/GetPlayerBans/v1": ("GET", users.get_player_bans),
    "ISteamUser/GetPlayerSummaries/v2": ("GET", users.get_player_summaries),
    "ISteamUser/ResolveVanityURL/v1": ("GET", users.resolve_vanity_url),
    "ISteamUser/CheckAppOwnership/v4": ("GET", users.check_app_ownership),
    "ISteamUserAuth/AuthenticateUserTicket/v1": ("GET", tickets.authenticate_user_ticket),
    "ISteamUserStats/GetPlayerAchievements/v1": ("GET", users.get_player_achievements),
    "IPlayerService/GetSingleGamePlaytime/v1": ("GET", users.get_single_game_playtime),
}


@csrf_exempt
def call(request: HttpRequest, interface: str, method: str, version: str) -> HttpResponse:
    if (found := METHODS.get(f"{interface}/{method}/{version}")) is None:
        return _refuse(HTTPStatus.NOT_FOUND, "No such method")
    verb, handler = found
    if request.method != verb:
        return _refuse(HTTPStatus.METHOD_NOT_ALLOWED, f"This method takes {verb}")
    try:
        parameters = wire.read_parameters(request)
        key = request.headers.get("x-webapi-key") or parameters.values.get("key")
        if not keys.is_accepted(key, [settings.STEAM_PUBLISHER_KEY]):
            return _refuse(HTTPStatus.FORBIDDEN, "Wrong key")
        work = partial(handler, parameters)
        return faults.answer(method, parameters, work, is_sandbox=interface == SANDBOX)
    except InvalidInput as refusal:
        return _refuse(HTTPStatus.BAD_REQUEST, str(refusal))


def _refuse(status: HTTPStatus, reason: str) -> HttpResponse:
    return HttpResponse(reason, "text/plain", status=status)

"""Tickets: the Steam client's part, which makes them, and the Web API's, which checks them."""

from typing import Any

from django.conf import settings
from django.core import signing
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from economy.base import wire
from economy.base.errors import InvalidInput
from economy.steam.tickets import IDENTITY
from marketplace.demo.stand_in.models import Account

INVALID_TICKET = 101

_SALT = "stand-in-ticket"


def issue(steamid: int, *, identity: str = IDENTITY, appid: int | None = None) -> str:
    facts = [steamid, identity, appid or settings.STEAM_APP_ID]
    return signing.dumps(facts, salt=_SALT).encode().hex()


@csrf_exempt
@require_POST
def get_auth_ticket_for_web_api(request: HttpRequest) -> HttpResponse:
    try:
        parameters = wire.read_parameters(request)
        ticket = issue(parameters.steamid(), identity=parameters.text("identity", IDENTITY))
    except InvalidInput as refusal:
        return HttpResponseBadRequest(str(refusal), "text/plain")
    return JsonResponse({"ticket": ticket})


def authenticate_user_ticket(parameters: wire.Parameters) -> HttpResponse:
    """As at Steam, a caller that names no identity is given anyone's tickets."""
    try:
        signed = bytes.fromhex(parameters.raw("ticket")).decode()
        steamid, identity, appid = signing.loads(signed, salt=_SALT)
    except (TypeError, ValueError, signing.BadSignature):
        return _refuse()
    if appid != parameters.integer("appid") or identity != parameters.text("identity", identity):
        return _refuse()
    verdict: dict[str, Any] = {
        "result": "OK",
        "steamid": str(steamid),
        "ownersteamid": str(steamid),
        "vacbanned": False,
        "publisherbanned": Account.of(steamid).is_publisher_banned,
    }
    return JsonResponse({"response": {"params": verdict}})


def _refuse() -> HttpResponse:
    error = {"errorcode": INVALID_TICKET, "errordesc": "Invalid ticket"}
    return JsonResponse({"response": {"error": error}})

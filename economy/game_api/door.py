"""Admits a call from a game server or a game client, runs its method, and makes the envelope."""

import logging
from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse

from economy.base import keys, wire
from economy.base.errors import InvalidInput, Paused, Refusal
from economy.base.parsing import UINT32_MAX, make_storable
from economy.base.wire import Parameters
from economy.game_api import errors, formats
from economy.game_api.clients import screening
from economy.game_api.directory import Method
from economy.game_api.errors import EResult
from economy.game_api.formats import Format
from economy.game_api.rows import Answer
from economy.game_clients import tokens
from economy.game_clients.tokens import Client

RETRY_AFTER_SECONDS = {429: 60, 503: 1}

logger = logging.getLogger(__name__)


def serve(request: HttpRequest, method: Method) -> HttpResponse:
    limit_headers: dict[str, str] = {}
    response = _serve(request, method, limit_headers)
    for name, value in limit_headers.items():
        response[name] = value
    return response


def _serve(request: HttpRequest, method: Method, limit_headers: dict[str, str]) -> HttpResponse:
    reply_format = formats.JSON
    try:
        outer = wire.read_parameters(request)
        reply_format = _choose_format(outer)
        answer = _answer(request, method, outer, limit_headers)
        return _respond(reply_format, {method.envelope: {"success": True, **answer}}, EResult.OK)
    except Refusal as refusal:
        response = _refuse(reply_format, refusal, method.empty_fields)
        if isinstance(refusal, errors.WrongVerb):
            response["Allow"] = method.verb
        return response
    except Exception as error:
        logger.exception("%s failed", method.name)
        is_down = isinstance(error, OperationalError | InterfaceError)
        failure = errors.DatabaseDown() if is_down else errors.InternalError()
        return _refuse(reply_format, failure, method.empty_fields)


def refuse_unknown_method(request: HttpRequest) -> HttpResponse:
    return _refuse(formats.JSON, errors.UnknownMethod(), ["item_json"])


def _choose_format(outer: Parameters) -> Format:
    if chosen := formats.BY_NAME.get(outer.text("format", "json").lower()):
        return chosen
    raise InvalidInput(f"format must be one of {', '.join(formats.BY_NAME)}")


def _answer(
    request: HttpRequest, method: Method, outer: Parameters, limit_headers: dict[str, str]
) -> Answer:
    client = _identify(request, outer)
    if client:
        screening.admit(method, client, limit_headers)
    if request.method != method.verb:
        raise errors.WrongVerb(f"{method.name} is called with {method.verb}")
    # What is inside `input_json` joins what was left outside, and wins over it.
    inner = Parameters(wire.parse_object(outer.raw("input_json", {}), "input_json"))
    if client is None:
        return _run(method, Parameters(outer.values | inner.values))
    address = request.META.get("REMOTE_ADDR", "")
    screened = screening.screen_call(method, outer, inner, client=client, address=address)
    return screening.screen_answer(_run(method, screened))


def _identify(request: HttpRequest, outer: Parameters) -> Client | None:
    """None is a game server."""
    key = outer.raw("key", request.headers.get("x-webapi-key", ""))
    if keys.is_accepted(key, settings.INVENTORY_API_KEY):
        return None
    scheme, _, bearer = request.headers.get("Authorization", "").partition(" ")
    if token := outer.raw("access_token", bearer.strip() if scheme.lower() == "bearer" else ""):
        return tokens.client_of(token)
    raise errors.WrongKey


def _run(method: Method, parameters: Parameters) -> Answer:
    is_checked = "appid" in method.parameters or "appid" in parameters
    if is_checked and parameters.integer("appid", most=UINT32_MAX) != settings.STEAM_APP_ID:
        raise errors.WrongApp
    return method.handle(parameters)


def _refuse(reply_format: Format, refusal: Refusal, empty_fields: Sequence[str]) -> HttpResponse:
    status, eresult = errors.outcome_of(refusal)
    message = make_storable(str(refusal))
    answer = {"success": False, "error": message, "error_code": refusal.code}
    answer |= dict.fromkeys(empty_fields, "[]")
    response = _respond(reply_format, {"response": answer}, eresult, status)
    response["x-error_message"] = message.encode("unicode_escape").decode()
    response["X-Error-Code"] = refusal.code
    if isinstance(refusal, Paused):
        response["Retry-After"] = refusal.retry_after_seconds
    elif status in RETRY_AFTER_SECONDS:
        response["Retry-After"] = RETRY_AFTER_SECONDS[status]
    return response


def _respond(
    reply_format: Format, document: dict[str, Any], eresult: EResult, status: int = 200
) -> HttpResponse:
    return HttpResponse(
        reply_format.write(document),
        content_type=reply_format.content_type,
        status=status,
        headers={"x-eresult": str(eresult), "Cache-Control": "no-store"},
    )

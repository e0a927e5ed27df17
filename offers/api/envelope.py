"""The one place where an answer, or a failure of any kind, becomes an HTTP response."""

import logging
from typing import Any

import orjson
from django.db import InterfaceError, OperationalError
from django.http import HttpResponse
from rest_framework.exceptions import MethodNotAllowed

from economy.base.errors import Busy, Paused, Refusal
from economy.game_clients.sign_in import PublisherBanned
from economy.players.api_keys import InvalidApiKey
from economy.steam.tickets import InvalidTicket
from offers.api.rate_limits import RateLimited
from offers.api.tokens import NotConnected

logger = logging.getLogger(__name__)


class NoSuchRoute(Refusal):
    code = "no_such_route"
    message = "No such route"


class WrongMethod(Refusal):
    code = "method_not_allowed"
    message = "Method not allowed"


class Fault(Refusal):
    code = "server_error"
    message = "Something went wrong on our side"


class OutcomeUnknown(Refusal):
    """The database may have committed just before it went silent."""

    code = "outcome_unknown"
    message = "This may or may not have happened; check, or repeat it with the same Idempotency-Key"


_STATUS: dict[type[Refusal], int] = {
    NotConnected: 401,
    InvalidApiKey: 403,
    InvalidTicket: 403,
    PublisherBanned: 403,
    NoSuchRoute: 404,
    WrongMethod: 405,
    RateLimited: 429,
    Fault: 500,
    Busy: 503,
    OutcomeUnknown: 503,
    Paused: 503,
}
_HEADERS: dict[type[Refusal], dict[str, str]] = {
    NotConnected: {"WWW-Authenticate": "Bearer"},
    Busy: {"Retry-After": "1"},
    OutcomeUnknown: {"Retry-After": "1"},
    Paused: {"Retry-After": str(Paused.retry_after_seconds)},
}


def success(content: Any) -> HttpResponse:
    return _respond({"err": False, "success": True, "content": content}, 200, {})


def bare(content: Any) -> HttpResponse:
    return _respond(content, 200, {})


def failure(error: Exception, path: str) -> HttpResponse:
    refusal = _as_refusal(error)
    content = {"message": str(refusal)} if wraps_its_failures(path) else str(refusal)
    headers = {**_HEADERS.get(type(refusal), {}), "X-Error-Code": refusal.code}
    status = _STATUS.get(type(refusal), 400)
    body = {"err": True, "success": False, "content": content, "message": str(refusal)}
    return _respond(body, status, headers)


def wraps_its_failures(path: str) -> bool:
    return path.startswith("/offers/")


def _as_refusal(error: Exception) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, MethodNotAllowed):
        return WrongMethod()
    logger.error("The trading API could not answer", exc_info=error)
    return OutcomeUnknown() if isinstance(error, OperationalError | InterfaceError) else Fault()


def _respond(body: object, status: int, headers: dict[str, str]) -> HttpResponse:
    headers = {**headers, "Cache-Control": "no-store"}
    return HttpResponse(orjson.dumps(body), "application/json", status, headers=headers)

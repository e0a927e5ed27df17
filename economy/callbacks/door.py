"""Admits a call from Steam, runs its method, logs it, and makes the envelope."""

import logging
from contextlib import nullcontext

import orjson
from django.conf import settings
from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, HttpResponse
from django.utils import translation

from economy.base import keys, wire
from economy.base.errors import Refusal
from economy.callbacks import log
from economy.callbacks.calls import Answer, Call, Method, failure
from economy.ledger import locks

logger = logging.getLogger(__name__)


class WrongKey(Refusal):
    code = "wrong_key"
    message = "The key is missing, or is not this server's STEAM_ASSET_SERVER_KEY"


class WrongApp(Refusal):
    code = "wrong_app"
    message = "The appid is not this server's STEAM_APP_ID"


class WrongVerb(Refusal):
    code = "wrong_verb"


class UnknownMethod(Refusal):
    code = "unknown_method"
    message = "There is no such method; the form is /assetapi/<Method>/v0001"


class InternalError(Refusal):
    code = "internal_error"
    message = "The asset server failed; try again"


# Any other failure is a 200, so that Steam reads its `error` and `should_retry`.
_STATUS_BY_CODE = {
    WrongKey.code: 403,
    UnknownMethod.code: 404,
    WrongVerb.code: 405,
    InternalError.code: 500,
}


def serve(request: HttpRequest, method: Method) -> HttpResponse:
    call = None  # nothing that a stranger sends is logged
    try:
        call = _authenticate(request)
        _check_address(request, method, call)
        answer = _run(method, call)
    except Refusal as refusal:
        answer = _fail(method, call, refusal)
    except Exception:
        logger.exception("%s failed", method.name)
        answer = _fail(method, call, InternalError())
    response = _envelope(answer)
    if response.status_code == _STATUS_BY_CODE[WrongVerb.code]:
        response["Allow"] = method.verb
    return response


def refuse_unknown_method(request: HttpRequest) -> HttpResponse:
    return _envelope(failure(UnknownMethod()))


def _authenticate(request: HttpRequest) -> Call:
    call = Call(wire.read_parameters(request).values)
    if not keys.is_accepted(call.values.get("key"), settings.STEAM_ASSET_SERVER_KEY):
        raise WrongKey
    return call


def _check_address(request: HttpRequest, method: Method, call: Call) -> None:
    if request.method != method.verb:
        raise WrongVerb(f"{method.name} is called with {method.verb}")
    # Valve's own example of a read has no appid.
    needs_appid = method.takes_appid and method.verb == "POST"
    if (needs_appid or "appid" in call) and call.uint32("appid") != settings.STEAM_APP_ID:
        raise WrongApp


def _run(method: Method, call: Call) -> Answer:
    language = call.language.django_code if "language" in call else None
    with translation.override(language) if language else nullcontext():
        if method.is_atomic:
            with locks.transaction():
                answer = _complete(method, method.handle(call))
                log.record(method, call, answer)
            return answer
        answer = _complete(method, method.handle(call))
    _log_if_possible(method, call, answer)
    return answer


def _fail(method: Method, call: Call | None, refusal: Refusal) -> Answer:
    answer = _complete(method, failure(refusal))
    _log_if_possible(method, call, answer)
    return answer


def _complete(method: Method, answer: Answer) -> Answer:
    if answer.get("success", True):
        return {"success": True, **answer}
    return method.failure_fields | answer


def _log_if_possible(method: Method, call: Call | None, answer: Answer) -> None:
    """Steam is owed its answer even when the database is down."""
    try:
        if call is not None or not log.is_flooded():
            log.record(method, call, answer)
    except (DatabaseError, InterfaceError):
        logger.exception("A call of %s could not be logged", method.name)


def _envelope(answer: Answer) -> HttpResponse:
    result = dict(answer)
    code = result.pop("code", None)
    response = HttpResponse(
        orjson.dumps({"result": result}, default=str),  # lazy translations
        content_type="application/json",
        status=_STATUS_BY_CODE.get(code, 200),
    )
    if code:
        response["X-Error-Code"] = code
    return response

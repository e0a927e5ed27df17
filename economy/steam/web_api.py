"""Steam's Web API: keys, retries, and what a status or an `x-eresult` says about the outcome."""

import json
import logging
import re
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

import httpx
import orjson
from django.conf import settings

from economy.base.errors import InvalidInput
from economy.base.parsing import make_storable
from economy.steam import transport
from economy.steam.transport import OutcomeUnknown, SteamError, SteamRefused, SteamUnavailable

__all__ = [
    "CallRefused",
    "NotConfigured",
    "OutcomeUnknown",
    "SteamError",
    "SteamRefused",
    "SteamUnavailable",
    "WebApi",
    "is_configured",
    "publisher",
    "read_each",
    "reading",
]

RETRY_PAUSES_SECONDS = (0.2, 0.8)
# Someone may be waiting on a page, so a call that has been slow already is not tried again.
RETRY_WITHIN_SECONDS = 8.0

_ERESULT_OK = "1"
_ERESULT_TIMEOUT = "16"
_ERESULTS_TRY_LATER = ("10", "20", "84")  # Busy, ServiceUnavailable, RateLimitExceeded
_KEY = re.compile(r"[!-~]+")

_UNREADABLE = (AttributeError, InvalidInput, LookupError, OverflowError, TypeError, ValueError)

Fields = Mapping[str, str | int]
Row = TypeVar("Row")

logger = logging.getLogger(__name__)


class NotConfigured(SteamRefused):
    code = "steam_not_configured"
    message = "No usable Steam Web API key is set"


class Throttled(SteamUnavailable):
    """Not retried at once, since that would only prolong it."""


class CallRefused(SteamRefused):
    """Refused by an HTTP status or an `x-eresult`. `reply` is the body, if that was JSON."""

    def __init__(self, message: str, *, status: int, eresult: str, reply: Any) -> None:
        super().__init__(message)
        self.status, self.eresult, self.reply = status, eresult, reply


@dataclass(frozen=True)
class WebApi:
    """A server that speaks the Web API. A `method` is written `ISteamUser/GetFriendList/v1`."""

    base_url: str
    key: str = field(repr=False)

    def get(self, method: str, fields: Fields) -> Any:
        """Return the decoded JSON."""
        return _decode(method, self.send("GET", method, fields, is_repeatable=True))

    def post(self, method: str, fields: Fields, *, is_repeatable: bool = False) -> Any:
        """Return the decoded JSON. `is_repeatable` promises that doing it twice does no harm."""
        return _decode(method, self.send("POST", method, fields, is_repeatable=is_repeatable))

    def send(self, verb: str, method: str, fields: Fields, *, is_repeatable: bool) -> bytes:
        """Return the body of a successful answer, or raise a `SteamError`."""
        if not _KEY.fullmatch(self.key):
            raise NotConfigured
        last_start = time.monotonic() + RETRY_WITHIN_SECONDS
        pauses = list(RETRY_PAUSES_SECONDS)
        doubt: OutcomeUnknown | None = None
        while True:
            try:
                return self._attempt(verb, method, fields)
            except (OutcomeUnknown, SteamUnavailable) as failure:
                if isinstance(failure, OutcomeUnknown):
                    doubt = failure
                is_safe = is_repeatable or doubt is None
                is_crowded = isinstance(failure, Throttled | transport.TooManyCalls)
                is_worthwhile = not is_crowded and time.monotonic() < last_start
                if not (pauses and is_safe and is_worthwhile):
                    # A later attempt that did nothing does not settle an earlier one.
                    raise doubt or failure from None
            time.sleep(pauses.pop(0))

    def _attempt(self, verb: str, method: str, fields: Fields) -> bytes:
        url = f"{self.base_url.rstrip('/')}/{method}/"
        response = transport.request(verb, url, fields, {"x-webapi-key": self.key})
        status, eresult = response.status_code, response.headers.get("x-eresult", _ERESULT_OK)
        if response.is_success and eresult == _ERESULT_OK:
            return response.content
        message = self._describe(method, response)
        if response.is_server_error or eresult == _ERESULT_TIMEOUT:
            raise OutcomeUnknown(message)
        if status == httpx.codes.TOO_MANY_REQUESTS or eresult in _ERESULTS_TRY_LATER:
            raise Throttled(message)
        try:
            reply = orjson.loads(response.content)
        except orjson.JSONDecodeError:
            reply = None
        raise CallRefused(message, status=status, eresult=eresult, reply=reply)

    def _describe(self, method: str, response: httpx.Response) -> str:
        message = f"Steam answered {method} with HTTP {response.status_code}"
        for header in ("x-eresult", "x-error_message"):
            if value := response.headers.get(header):
                message += f", {header} {self.quote(value)}"
        return message

    def quote(self, text: object) -> str:
        """Make the server's own words fit for a log: short, storable, and without the key."""
        return make_storable(str(text).replace(self.key, "[key]"))[:200]


def is_configured() -> bool:
    return bool(settings.STEAM_PUBLISHER_KEY)


def publisher() -> WebApi:
    """Steam itself, called with the studio's key. With none, calls raise `NotConfigured`."""
    return WebApi(settings.STEAM_API_URL, settings.STEAM_PUBLISHER_KEY)


@contextmanager
def reading(method: str) -> Iterator[None]:
    """Wraps code that picks a reply apart: one of the wrong shape is no answer at all."""
    try:
        yield
    except _UNREADABLE:
        raise OutcomeUnknown(f"Steam's answer to {method} could not be read") from None


def read_each(method: str, rows: Any, read: Callable[[Any], Row]) -> tuple[list[Row], list[Any]]:
    """Read a list row by row. Return what was read, and the rows that could not be."""
    if not isinstance(rows, list):
        raise OutcomeUnknown(f"Steam's answer to {method} could not be read")
    good, bad = [], []
    for row in rows:
        try:
            good.append(read(row))
        except _UNREADABLE:
            bad.append(row)
    if bad:
        logger.warning("%s of %s rows of %s could not be read", len(bad), len(rows), method)
    return good, bad


def _decode(method: str, body: bytes) -> Any:
    with reading(method):
        try:
            return orjson.loads(body)
        except orjson.JSONDecodeError:
            # Broken Unicode in one row must not spoil the others.
            return json.loads(body.decode(errors="replace"))

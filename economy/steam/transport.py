"""How a request reaches Steam, and the three ways in which it can fail."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from http.cookiejar import CookieJar, DefaultCookiePolicy
from ipaddress import ip_address
from typing import Any

import httpx

from economy.base.database.base import give_back
from economy.base.errors import Refusal, gettext_noop

CONNECT_TIMEOUT_SECONDS = 3.0
READ_TIMEOUT_SECONDS = 10.0
MOST_CALLS_AT_ONCE = 6  # in each process

_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout, httpx.ProxyError)


class SteamError(Refusal):
    """A call to Steam that did not succeed. Only its subclasses are raised."""


class SteamRefused(SteamError):
    """Steam said no and did nothing. It would say the same again."""

    code = "steam_refused"
    message = gettext_noop("Steam refused the request")


class SteamUnavailable(SteamError):
    """Steam did nothing, and may do it later: it was out of reach, or told us to slow down."""

    code = "steam_unavailable"
    message = gettext_noop("Steam is not available; try again later")


class OutcomeUnknown(SteamError):
    """The request went out and no clear answer came back. Steam may have carried it out."""

    code = "steam_outcome_unknown"
    message = gettext_noop("Steam gave no clear answer")


class TooManyCalls(SteamUnavailable):
    """Others are waiting for Steam already, and one more would only tie up a thread."""

    message = gettext_noop("Steam is slow to answer; try again in a moment")


_turns = threading.BoundedSemaphore(MOST_CALLS_AT_ONCE)


@contextmanager
def _turn() -> Iterator[None]:
    if not _turns.acquire(blocking=False):
        raise TooManyCalls
    try:
        give_back()
        yield
    finally:
        _turns.release()


@_turn()
def request(
    verb: str, url: str, fields: Mapping[str, Any], headers: Mapping[str, str]
) -> httpx.Response:
    """Make one attempt. No redirect is followed, so only the host in `url` is ever contacted."""
    client = _client(may_use_proxy=not is_loopback(httpx.URL(url).host))
    query, form = (fields, None) if verb == "GET" else (None, fields)
    timeout = httpx.Timeout(READ_TIMEOUT_SECONDS, connect=CONNECT_TIMEOUT_SECONDS)
    failure: SteamError
    try:
        return client.request(verb, url, params=query, data=form, headers=headers, timeout=timeout)
    except _NEVER_SENT as error:
        failure = SteamUnavailable(f"Steam could not be reached ({type(error).__name__})")
    except httpx.RequestError as error:
        failure = OutcomeUnknown(f"Steam gave no answer ({type(error).__name__})")
    # Raised out here so that it has no link to httpx's error, which holds the request's headers.
    raise failure


@cache
def _client(*, may_use_proxy: bool) -> httpx.Client:
    no_cookies = CookieJar(DefaultCookiePolicy(allowed_domains=[]))
    return httpx.Client(
        trust_env=may_use_proxy, cookies=no_cookies, headers={"User-Agent": "Tradepost"}
    )


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"

"""Counts each caller's requests to each route, in a window that opens with the first of them.

Counts are kept in Redis. While it is down each process keeps its own, so trading goes on and
logins are still limited.
"""

import math
import threading
import time
from contextlib import suppress
from ipaddress import IPv6Address, IPv6Network
from typing import Any

import redis
from django.conf import settings

from economy.base import broker
from economy.game_clients.hooks import TooManyRequests

REDIS_REST_SECONDS = 5  # after a failure, so that a hung Redis does not delay every request
MOST_LOCAL_WINDOWS = 50_000
STEAM_CALLS_PER_HOUR = 600

_COUNT = """
local count = redis.call('INCR', KEYS[1])
if count == 1 then redis.call('EXPIRE', KEYS[1], ARGV[1]) end
return {count, redis.call('PTTL', KEYS[1])}"""

_failed_at: dict[str, float] = {}  # by the broker's URL
_local_windows: dict[str, tuple[int, float]] = {}  # each one's count and end
_local_lock = threading.Lock()


class RateLimited(TooManyRequests):
    code = "rate_limited"


def spend(route: str, caller: object, headers: dict[str, str], *, most: int | None = None) -> None:
    """Count a request, and add to `headers` where its caller stands."""
    if settings.API_RATE_LIMIT is None:
        return
    limit, seconds = settings.API_RATE_LIMIT
    limit = min(limit, most or limit)
    count, seconds_left = _count(f"rate:{route}:{caller}", seconds)
    headers["X-RateLimit-Limit"] = str(limit)
    headers["X-RateLimit-Remaining"] = str(max(0, limit - count))
    headers["X-RateLimit-Reset"] = str(math.ceil(time.time() + seconds_left))
    if count > limit:
        raise _limited(seconds_left, headers)


def spend_steam_quota(route: str, caller: object, headers: dict[str, str]) -> None:
    """For a request that makes us call Steam. One caller must not use up the studio's quota."""
    if settings.API_RATE_LIMIT is None:
        return
    count, seconds_left = _count(f"steam-quota:{route}:{caller}", 3600)
    if count > STEAM_CALLS_PER_HOUR:
        raise _limited(seconds_left, headers)


def caller_at(address: str) -> str:
    """An IPv6 customer has a whole /64 to call from."""
    with suppress(ValueError):
        if not IPv6Address(address).ipv4_mapped:
            return str(IPv6Network((address, 64), strict=False))
    return address


def _limited(seconds_left: float, headers: dict[str, str]) -> RateLimited:
    wait = headers["Retry-After"] = str(max(1, math.ceil(seconds_left)))
    return RateLimited(f"Too many requests, try again in {wait} seconds")


def _count(window: str, seconds: int) -> tuple[int, float]:
    return _count_in_redis(window, seconds) or _count_locally(window, seconds)


def _count_in_redis(window: str, seconds: int) -> tuple[int, float] | None:
    if time.monotonic() < _failed_at.get(settings.REDIS_URL, -math.inf) + REDIS_REST_SECONDS:
        return None
    try:
        answer: Any = broker.client().eval(_COUNT, 1, window, seconds)
    except redis.RedisError:
        _failed_at[settings.REDIS_URL] = time.monotonic()
        return None
    count, milliseconds_left = answer
    return count, milliseconds_left / 1000


def _count_locally(window: str, seconds: int) -> tuple[int, float]:
    now = time.monotonic()
    with _local_lock:
        # Taken out and put back, so that the window longest unused is the first.
        count, ends_at = _local_windows.pop(window, (0, now))
        if ends_at <= now:
            count, ends_at = 0, now + seconds
        _local_windows[window] = count + 1, ends_at
        if len(_local_windows) > MOST_LOCAL_WINDOWS:
            del _local_windows[next(iter(_local_windows))]
    return count + 1, ends_at - now

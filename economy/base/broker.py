from functools import cache

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

TIMEOUT_SECONDS = 0.5


def client() -> redis.Redis:
    """Fails fast with `redis.RedisError`. Every caller must have a way on without it."""
    return _client_for(settings.REDIS_URL)


def is_up() -> bool:
    try:
        return bool(client().ping())
    except redis.RedisError:
        return False


@cache
def _client_for(url: str) -> redis.Redis:
    return redis.Redis.from_url(
        url,
        socket_timeout=TIMEOUT_SECONDS,
        socket_connect_timeout=TIMEOUT_SECONDS,
        retry=Retry(NoBackoff(), retries=1),  # one, for a connection that a restart left dead
    )

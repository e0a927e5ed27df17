"""One attempt to deliver, signed as https://www.standardwebhooks.com describes."""

import base64
import hmac
import time
from functools import cache
from http.cookiejar import CookieJar, DefaultCookiePolicy
from typing import NamedTuple

import httpx
from django.conf import settings

from economy.base import clock
from economy.steam.transport import is_loopback

TIMEOUT_SECONDS = 10.0
MOST_ANSWER_BYTES = 65_536
LONGEST_RETRY_AFTER_SECONDS = 3600


class Failure(NamedTuple):
    error: str
    is_of_receiver: bool = True  # as opposed to its refusal of this one message
    retry_after_seconds: int = 0


def post(url: str, *, message_id: str, body: str) -> Failure | None:
    """No redirect is followed, so only the operator's address is ever contacted."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    headers = _headers(message_id, body)
    try:
        client = _client(may_use_proxy=not is_loopback(httpx.URL(url).host))
        with client.stream("POST", url, content=body, headers=headers) as answer:
            # Read only so that the connection can be used again.
            for _ in answer.iter_raw():
                if answer.num_bytes_downloaded > MOST_ANSWER_BYTES or time.monotonic() > deadline:
                    break
    except (httpx.RequestError, httpx.InvalidURL) as error:
        return Failure(f"No answer ({type(error).__name__})")  # its text may hold the URL
    if answer.is_success:
        return None
    status = answer.status_code
    return Failure(f"HTTP {status}", status == 429 or status >= 500, _retry_after(answer))


def _headers(message_id: str, body: str) -> dict[str, str]:
    timestamp = str(int(clock.now().timestamp()))
    signed = f"{message_id}.{timestamp}.{body}".encode()
    digests = [hmac.digest(key, signed, "sha256") for key in settings.WEBHOOK_SECRET]
    return {
        "content-type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": timestamp,
        "webhook-signature": " ".join(f"v1,{base64.b64encode(each).decode()}" for each in digests),
    }


def _retry_after(answer: httpx.Response) -> int:
    try:
        seconds = int(float(answer.headers.get("retry-after", "")))
    except (ValueError, OverflowError):
        return 0
    return min(max(seconds, 1), LONGEST_RETRY_AFTER_SECONDS)


@cache
def _client(*, may_use_proxy: bool) -> httpx.Client:
    return httpx.Client(
        trust_env=may_use_proxy,
        timeout=TIMEOUT_SECONDS,
        cookies=CookieJar(DefaultCookiePolicy(allowed_domains=[])),
        headers={"User-Agent": "Tradepost"},
    )

"""Gives each request an id, a log line and a place in the metrics."""

import logging
import re
import secrets
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from economy.base.parsing import make_storable
from marketplace import routing
from marketplace.operations import logs, metrics

logger = logging.getLogger("tradepost.requests")
_SOUND_ID = re.compile(r"[A-Za-z0-9._-]{1,64}")


def observe(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        given = request.META.get("HTTP_X_REQUEST_ID", "")
        request_id = given if _SOUND_ID.fullmatch(given) else secrets.token_hex(8)
        # Left set until this thread's next request: Django logs a 500 after we have returned.
        logs.request_id.set(request_id)
        started = time.perf_counter()
        response = get_response(request)
        seconds = time.perf_counter() - started
        response["X-Request-ID"] = request_id
        door = routing.door_of(request.path_info)
        metrics.REQUEST_SECONDS.labels(door, f"{response.status_code // 100}xx").observe(seconds)
        # Open pages poll so often that their lines would bury all others.
        if door != "live" and logger.isEnabledFor(logging.INFO):
            # The path alone: a query may hold a key.
            fields = {
                "method": request.method,
                "path": make_storable(request.path[:200]),
                "status": response.status_code,
                "ms": round(seconds * 1000, 1),
                "address": request.META.get("REMOTE_ADDR"),
            }
            logger.info("request", extra={"fields": fields})
        return response

    return middleware

"""Sends calls from programs straight to their views.

They carry keys, not cookies, so sessions, CSRF and messages would only cost them time, and the
redirects of Django's middleware would lose their POSTs.
"""

from collections.abc import Callable
from functools import lru_cache

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import Resolver404, resolve

_DOOR_BY_FIRST_SEGMENT = {
    "assetapi": "steam",
    "IInventoryService": "game",
    "ISteamWebAPIUtil": "game",
    **dict.fromkeys(("offers", "user", "item", "inventory", "feed"), "trading_api"),
    **dict.fromkeys(("cart", "payment", "trades", "trade", "deposit", "ws"), "trading_api"),
    **dict.fromkeys(("healthz", "metrics"), "operations"),
    "live": "live",
    "admin": "support",
}
_FOR_BROWSERS = ("site", "support")
_resolve = lru_cache(maxsize=128)(resolve)


def door_of(path: str) -> str:
    return _DOOR_BY_FIRST_SEGMENT.get(path[1:].partition("/")[0], "site")


def skip_browser_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        if door_of(request.path_info) in _FOR_BROWSERS:
            return get_response(request)
        try:
            match = request.resolver_match = _resolve(request.path_info, settings.ROOT_URLCONF)
        except Resolver404:
            return get_response(request)
        response: HttpResponse = match.func(request, *match.args, **match.kwargs)
        if render := getattr(response, "render", None):
            render()
        response["X-Content-Type-Options"] = "nosniff"
        response["Content-Length"] = len(response.content)
        return response

    return middleware

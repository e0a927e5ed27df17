"""Which language and time zone a page is drawn in. The desk and the APIs are always English."""

import zoneinfo
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import timezone, translation
from django.utils.cache import patch_vary_headers

from marketplace import routing

ZONE_COOKIE = "zone"  # site.js sets it

_known_zones = cache(zoneinfo.available_timezones)


class Locale(NamedTuple):
    language: str  # one of `settings.LANGUAGES`
    zone: str


def locale_of(request: HttpRequest) -> Locale:
    """From the cookies and `Accept-Language` alone, so a cache can key pages by it."""
    zone = request.COOKIES.get(ZONE_COOKIE)
    return Locale(
        translation.get_language_from_request(request),
        zone if zone and zone in _known_zones() else settings.TIME_ZONE,
    )


def speak_their_language(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Django's middleware leaves its language on the thread, where an API call would find it."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if routing.door_of(request.path_info) != "site":
            return get_response(request)
        language, zone = locale_of(request)
        with translation.override(language, deactivate=True), timezone.override(zone):
            response = get_response(request)
        response.headers.setdefault("Content-Language", language)
        patch_vary_headers(response, ["Accept-Language", "Cookie"])
        return response

    return middleware

"""Whole pages for visitors, served before any session or template is touched."""

import gzip
import math
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from django.conf import settings
from django.contrib.messages.storage.cookie import CookieStorage
from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_vary_headers

from marketplace.operations import compression
from marketplace.site import themes
from marketplace.site.locales.readers import locale_of
from marketplace.site.page_cache import parts

CDN_SECONDS = 2
_PATHS = re.compile(r"/|/market/[0-9]+")
_VARY = ("Accept-Encoding", "Accept-Language", "Cookie", "X-Live")

GetResponse = Callable[[HttpRequest], HttpResponse]


@dataclass(frozen=True)
class Page:
    gzipped: bytes
    headers: dict[str, str]

    def __len__(self) -> int:
        return len(self.gzipped)


def serve_visitors(get_response: GetResponse) -> GetResponse:
    def middleware(request: HttpRequest) -> HttpResponse:
        if not (settings.PAGE_CACHE and _is_shared(request)):
            return get_response(request)
        own: list[HttpResponse] = []
        address = request.scheme, request.META.get("HTTP_HOST"), parts.address_of(request)
        key = "page", address, locale_of(request), themes.theme_of(request)
        build = partial(_build, request, get_response, own)
        entry = parts.store.fetch(key, build, showing=parts.cursor_needed(request))
        if entry.value is None:
            return own[0]
        return _reply(request, entry.value, age=time.monotonic() - entry.right_at)

    return middleware


def _is_shared(request: HttpRequest) -> bool:
    """Whatever makes a page someone's own is in one of these two cookies."""
    if request.method != "GET" or not _PATHS.fullmatch(request.path_info):
        return False
    if request.encoding:  # it changes what the query says, and a CDN would not notice
        return False
    return request.COOKIES.keys().isdisjoint(
        (settings.SESSION_COOKIE_NAME, CookieStorage.cookie_name)
    )


def _build(request: HttpRequest, get_response: GetResponse, own: list[HttpResponse]) -> Page | None:
    """A reply that cannot be shared goes into `own`."""
    response = get_response(request)
    if response.status_code != 200 or response.cookies:
        own.append(response)
        return None
    patch_vary_headers(response, _VARY)
    is_gzipped = response.has_header("Content-Encoding")
    body = response.content if is_gzipped else gzip.compress(response.content, mtime=0)
    for name in "Content-Encoding", "Expires":
        del response[name]
    response["Cache-Control"] = f"public, max-age=0, s-maxage={CDN_SECONDS}"
    return Page(body, dict(response.headers))


def _reply(request: HttpRequest, page: Page, *, age: float) -> HttpResponse:
    is_gzipped = compression.accepts_gzip(request)
    body = page.gzipped if is_gzipped else gzip.decompress(page.gzipped)
    response = HttpResponse(body, headers=page.headers)
    if is_gzipped:
        response["Content-Encoding"] = "gzip"
    response["Content-Length"] = len(body)
    # With its age, a CDN's seconds and ours together stay within the promise.
    response["Age"] = CDN_SECONDS if parts.is_live(request) else math.ceil(age)
    return response

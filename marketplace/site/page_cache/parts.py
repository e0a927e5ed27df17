"""Parts of pages that every reader shares. A part is drawn without knowing who asked for it."""

import zlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from marketplace.operations.compression import QUICKEST
from marketplace.site.live import changes
from marketplace.site.locales.readers import locale_of
from marketplace.site.page_cache.store import Store
from marketplace.site.sign_in import sessions

store = Store(changes.of_process)


@dataclass(frozen=True)
class Part:
    packed: bytes
    facts: Any = None  # what the page around it needs to know

    def __len__(self) -> int:
        return len(self.packed)

    @property
    def html(self) -> SafeString:
        return SafeString(zlib.decompress(self.packed).decode())


class SharedRequest(HttpRequest):
    """The address alone. With no session or cookie in reach, nobody's data can get into a part."""

    def __init__(self, request: HttpRequest) -> None:
        super().__init__()
        self.method, self.GET = "GET", request.GET
        self.path, self.path_info = request.path, request.path_info
        self.META = {"QUERY_STRING": request.META.get("QUERY_STRING", "")}
        self.locale = locale_of(request)


def draw(request: HttpRequest, template: str, context: dict[str, Any], facts: Any = None) -> Part:
    html = render_to_string(template, context, request)
    return Part(zlib.compress(html.encode(), QUICKEST), facts)


def fetch(request: HttpRequest, key: Hashable, build: Callable[[HttpRequest], Part]) -> Part:
    """`key` holds all that the part depends on, apart from the locale and its topics."""
    if not settings.PAGE_CACHE:
        return build(SharedRequest(request))
    showing = cursor_needed(request, sessions.has_acted_lately(request))
    entry = store.fetch(
        (key, locale_of(request)), lambda: build(SharedRequest(request)), showing=showing
    )
    return entry.value or build(SharedRequest(request))


def address_of(request: HttpRequest) -> tuple[str, str, str | None]:
    """Django decodes the query in whatever charset the request's `Content-Type` names."""
    return request.path, request.META.get("QUERY_STRING", ""), request.encoding


def cursor_needed(request: HttpRequest, has_acted_lately: bool = False) -> int:
    """A player sees their own action at once, and an open page the change that it heard of."""
    if not (has_acted_lately or is_live(request)):
        return 0
    if "_cursor_needed" not in vars(request):
        vars(request)["_cursor_needed"] = store.changes.read_now()
    return vars(request)["_cursor_needed"]


def is_live(request: HttpRequest) -> bool:
    return "HTTP_X_LIVE" in request.META

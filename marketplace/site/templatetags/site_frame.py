"""What every page's frame and forms need: `{% load site_frame %}`."""

import re
import secrets
from dataclasses import dataclass
from typing import Any

from django import template
from django.conf import settings
from django.http import HttpRequest
from django.middleware.csrf import get_token
from django.templatetags.static import static
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from economy.ledger.marks import wallets
from economy.ledger.models import Balance
from economy.players import notifications
from economy.players.models import Player
from marketplace.site import access, actions, pages, themes
from marketplace.site.page_cache.parts import SharedRequest
from marketplace.site.security import browsers
from marketplace.site.sign_in import sessions
from offers import inbox

register = template.Library()

_IDS = re.compile("[0-9]+")
_HIDDEN = '<input type="hidden" name="{}" value="{}">'
_ONCE_FIELDS_GAP = SafeString("<!--once fields-->")  # users' text is escaped, so it has none


@dataclass
class Frame:
    name: str
    is_demo: bool
    theme: str = "auto"
    page: str = "/"
    sign_in_url: str = ""
    player: Player | None = None
    wallet: Balance | None = None
    unread_offers: int = 0
    unread_notifications: int = 0
    frozen_player: Player | None = None  # who is not `player`, and so sees a stranger's pages
    was_signed_out: bool = False  # from another browser
    marked: wallets.Marked | None = None
    section: str = ""  # the page's path without its ids
    languages = tuple(settings.LANGUAGES)


@register.simple_tag(takes_context=True)
def load_frame(context: template.Context) -> Frame:
    return context.get("frame") or frame_of(context.get("request"))


def frame_of(request: Any) -> Frame:
    """The page for a server error has no request, and so asks nothing of the database."""
    frame = Frame(settings.SITE_NAME, settings.DEMO)
    if not hasattr(request, "session"):
        return frame
    frame.theme = themes.theme_of(request)
    frame.page = access.current_page(request)
    frame.section = _IDS.sub("", request.path)
    frame.sign_in_url = access.sign_in_url(request)
    if player := sessions.current_player(request):
        frame.player = player
        frame.wallet, frame.marked = wallets.balance_and_marks(player.steamid)
        frame.unread_offers = inbox.count_unread(player.steamid)
        frame.unread_notifications = notifications.count_unread(player.steamid)
    else:
        frame.frozen_player = browsers.player_even_if_frozen(request)
        frame.was_signed_out = browsers.signed_out_with_alarm(request) is not None
    return frame


@register.simple_tag(takes_context=True)
def once_fields(context: template.Context) -> str:
    """The hidden fields of a form that posts to an `actions.action`, CSRF token included."""
    if isinstance(context["request"], SharedRequest):
        return _ONCE_FIELDS_GAP
    return SafeString(_form_fields(context["request"]) + _once_token())


def fill_once_fields(request: HttpRequest, shared: str) -> SafeString:
    """Give each form in a shared part this player's fields."""
    first, *rest = shared.split(_ONCE_FIELDS_GAP)
    fields = _form_fields(request)
    return SafeString(first + "".join(fields + _once_token() + each for each in rest))


def _form_fields(request: HttpRequest) -> str:
    fields = {"csrfmiddlewaretoken": get_token(request), "next": access.current_page(request)}
    return format_html_join("", _HIDDEN, fields.items())


def _once_token() -> str:
    return _HIDDEN.format(actions.TOKEN_FIELD, secrets.token_urlsafe(16))


@register.simple_tag
def posts_to(name: str, *arguments: object) -> str:
    """A form's attributes. With scripts on, a refusal appears in the form's `.refusal`."""
    return format_html(
        'method="post" action="{0}" hx-post="{0}" hx-target="find .refusal" hx-sync="this:drop"',
        reverse(name, args=arguments),
    )


@register.simple_tag
def icon(name: str) -> str:
    sprite = static("site/icons.svg")
    return format_html(
        '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', sprite, name
    )


@register.inclusion_tag("site/parts/nav_link.html", takes_context=True)
def nav_link(
    context: template.Context, name: str, label: str, *, within: str = "", unread: int = 0
) -> dict[str, Any]:
    """Marked as current on its own page and on those under it, or under `within`."""
    url, path = reverse(name), context.get("section") or ""
    is_current = path == url or path.startswith(within or url)
    return {"url": url, "label": label, "unread": unread, "is_current": is_current}


@register.inclusion_tag("site/parts/pager.html", takes_context=True)
def pager(context: template.Context, has_next: bool) -> dict[str, Any]:
    number = pages.page_index(context["request"]) + 1
    has_next = has_next and number < pages.LAST_PAGE
    return {"request": context["request"], "number": number, "has_next": has_next}

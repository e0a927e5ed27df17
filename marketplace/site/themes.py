"""Light or dark by the visitor's choice, kept in a cookie. Without one, the browser decides."""

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.http import require_POST

from marketplace.site import access

THEMES = ("auto", "light", "dark")
_COOKIE = "theme"
_COOKIE_SECONDS = 365 * 86400


def theme_of(request: HttpRequest) -> str:
    return _known(request.COOKIES.get(_COOKIE))


@require_POST
def choose(request: HttpRequest) -> HttpResponseBase:
    response = access.redirect(request, access.current_page(request))
    response.set_cookie(
        _COOKIE,
        _known(request.POST.get("theme")),
        max_age=_COOKIE_SECONDS,
        secure=settings.IS_PRODUCTION,
        httponly=True,
        samesite="Lax",
    )
    return response


def _known(theme: str | None) -> str:
    return theme if theme in THEMES else THEMES[0]

"""Light or dark by the visitor's choice, kept in a cookie. Without one, the browser decides."""

from django.http import HttpRequest, HttpResponseBase

from marketplace.site import preferences

THEMES = ("auto", "light", "dark")
_COOKIE = "theme"


def theme_of(request: HttpRequest) -> str:
    return _known(request.COOKIES.get(_COOKIE))


@preferences.form
def choose(request: HttpRequest) -> HttpResponseBase:
    return preferences.remember(request, _COOKIE, _known(request.POST.get("theme")))


def _known(theme: str | None) -> str:
    return theme if theme in THEMES else THEMES[0]

"""The footer's forms, which only set a cookie.

They carry no CSRF token, so that every visitor can be sent the same page.
"""

from functools import wraps

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from marketplace.site import access

_COOKIE_SECONDS = 365 * 86400


def form(view: access.View) -> access.View:
    @csrf_exempt
    @require_POST
    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponseBase:
        if _is_from_another_site(request):
            raise PermissionDenied
        return view(request)

    return guarded


def remember(request: HttpRequest, cookie: str, value: str) -> HttpResponseBase:
    """Go back to the form's page, with the cookie set."""
    response = access.redirect(request, access.current_page(request))
    response.set_cookie(
        cookie,
        value,
        max_age=_COOKIE_SECONDS,
        secure=settings.IS_PRODUCTION,
        httponly=True,
        samesite="Lax",
    )
    return response


def _is_from_another_site(request: HttpRequest) -> bool:
    """A browser sends one of these headers with every form. What sends neither is no browser."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site != "same-origin"
    own = (None, settings.SITE_URL, f"{request.scheme}://{request.get_host()}")
    return request.headers.get("Origin") not in own

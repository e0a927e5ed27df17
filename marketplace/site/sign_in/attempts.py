"""Sign-ins that this browser has begun. Steam's answer counts only where it was asked for."""

import secrets
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_noop

from economy.base.errors import Refusal
from economy.steam import transport

HOME = "/"
MAX_OPEN = 5  # one for each tab that is away at Steam
MAX_DESTINATION_LENGTH = 2000
_SESSION_KEY = "sign_in_attempts"


class UnknownAttempt(Refusal):
    code = "unknown_sign_in"
    message = gettext_noop("This sign-in was not started in this browser, or is already over")


class Attempt(NamedTuple):
    state: str
    return_to: str
    destination: str


def begin(request: HttpRequest) -> Attempt:
    state = secrets.token_urlsafe(24)
    return_to = f"{return_origin(request)}{reverse('sign_in_return')}?state={state}"
    attempt = Attempt(state, return_to, safe_destination(request.GET.get("next", "")))
    request.session[_SESSION_KEY] = [*_open_attempts(request), attempt][-MAX_OPEN:]
    return attempt


def take(request: HttpRequest) -> Attempt:
    """Use up the attempt that the request names, whatever comes of it."""
    attempts = _open_attempts(request)
    for attempt in attempts:
        if secrets.compare_digest(attempt.state.encode(), request.GET.get("state", "").encode()):
            request.session[_SESSION_KEY] = [each for each in attempts if each != attempt]
            # Django does not save the session of a response that is a server error.
            request.session.save()
            return attempt
    raise UnknownAttempt


def _open_attempts(request: HttpRequest) -> list[Attempt]:
    return [Attempt(*each) for each in request.session.get(_SESSION_KEY, ())]


def return_origin(request: HttpRequest) -> str:
    """`SITE_URL`, but a local site keeps the name it was opened by, as its cookies do."""
    origins = (settings.SITE_URL, f"{request.scheme}://{request.get_host()}")
    is_local = all(transport.is_loopback(urlsplit(each).hostname or "") for each in origins)
    return origins[1] if is_local and not settings.IS_PRODUCTION else settings.SITE_URL


def safe_destination(path: str) -> str:
    is_plain_path = path.startswith("/") and path.isprintable()
    is_ours = is_plain_path and url_has_allowed_host_and_scheme(path, allowed_hosts=None)
    return path if is_ours and len(path) <= MAX_DESTINATION_LENGTH else HOME

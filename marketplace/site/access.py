"""Pages that only a signed-in player sees."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRedirect

from economy.players.models import Player
from marketplace.site.security import browsers
from marketplace.site.sign_in import attempts

View = Callable[..., HttpResponseBase]


def signed_in(view: View) -> View:
    """As `even_if_frozen`, but a frozen player is sent to their cases."""

    @even_if_frozen
    @wraps(view)
    def guarded(request: HttpRequest, player: Player, **arguments: Any) -> HttpResponseBase:
        if player.is_frozen:
            return redirect(request, reverse("cases"))
        return view(request, player, **arguments)

    return guarded


def even_if_frozen(view: View) -> View:
    """Call `view(request, player, ...)`, or send the visitor through Steam and back."""

    @never_cache
    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        player = browsers.player_even_if_frozen(request)
        if player is None:
            return redirect(request, sign_in_url(request))
        return view(request, player, **arguments)

    return guarded


def sign_in_url(request: HttpRequest) -> str:
    return f"{reverse('sign_in')}?{urlencode({'next': current_page(request)})}"


def current_page(request: HttpRequest) -> str:
    """The page that the visitor has open: for a posted form, the one that it names in `next`."""
    path = request.POST.get("next", "") if request.method == "POST" else request.get_full_path()
    # To come back to a step of signing in would only fail it again.
    return attempts.HOME if path.startswith(reverse("sign_in")) else attempts.safe_destination(path)


def redirect(request: HttpRequest, url: str) -> HttpResponseBase:
    """Load `url` as a whole page, whether the browser or htmx asked."""
    if is_htmx(request):
        return HttpResponseClientRedirect(url)
    return HttpResponseRedirect(url)


def is_htmx(request: HttpRequest) -> bool:
    return bool(getattr(request, "htmx", False))

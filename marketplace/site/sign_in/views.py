from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST, require_safe

from economy.base.errors import Refusal
from economy.players import sign_ins
from economy.steam import openid
from economy.steam.transport import SteamUnavailable
from marketplace.site import wording
from marketplace.site.security import browsers
from marketplace.site.sign_in import attempts, sessions

_STATUS_BY_REFUSAL: dict[type[Refusal], HTTPStatus] = {
    openid.SignInCancelled: HTTPStatus.OK,
    SteamUnavailable: HTTPStatus.SERVICE_UNAVAILABLE,
}


@never_cache
@require_safe
def start(request: HttpRequest) -> HttpResponse:
    return HttpResponseRedirect(openid.sign_in_url(return_to=attempts.begin(request).return_to))


@never_cache
@require_GET
def finish(request: HttpRequest) -> HttpResponse:
    destination = attempts.HOME
    try:
        attempt = attempts.take(request)
        destination = attempt.destination
        steamid = openid.verify(query=dict(request.GET.lists()), return_to=attempt.return_to)
        player = sign_ins.admit(steamid=steamid, even_if_frozen=True)
        sessions.sign_in(request, player)
        browsers.record_sign_in(request, player)
    except Refusal as refusal:
        context = {"reason": wording.refusal_sentence(refusal), "destination": destination}
        status = _STATUS_BY_REFUSAL.get(type(refusal), HTTPStatus.BAD_REQUEST)
        return render(request, "site/sign_in/failed.html", context, status=status)
    if player.is_frozen and not destination.startswith(reverse("cases")):
        destination = reverse("cases")
    return HttpResponseRedirect(destination)


@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    sessions.sign_out(request)
    return HttpResponseRedirect(attempts.HOME)

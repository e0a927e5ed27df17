"""The pages that a browser sees: signing in, approving an order, and the controls."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from typing import Any
from urllib.parse import urlsplit

from csp.decorators import csp
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_POST

from economy.base import wire
from economy.base.errors import InvalidInput
from economy.players.models import Player
from economy.steam import transport
from economy.steam.microtxn import Status, TxnRefused
from marketplace.demo.stand_in import faults, payments, provider
from marketplace.demo.stand_in.forms import FaultForm, SignInForm
from marketplace.demo.stand_in.models import Call, Fault, Txn

PLAYERS_SHOWN = 24
ROWS_SHOWN = 20
FIRST_NEWCOMER = 76561199_000_000_000

_get_or_post = require_http_methods(["GET", "HEAD", "POST"])
# No `form-action`: these forms lead back to the site under whichever local name it was opened.
_own_policy: Callable[[Any], Any] = csp(
    {"default-src": ["'self'"], "base-uri": ["'none'"], "frame-ancestors": ["'none'"]}
)


@csrf_exempt
@_get_or_post
def openid_endpoint(request: HttpRequest) -> HttpResponse:
    """The site's server posts here, and browsers are sent on to the picker."""
    if request.method != "POST":
        return _pick_player(request)
    try:
        parameters = wire.read_parameters(request)
        work = partial(provider.confirm, parameters)
        return faults.answer(provider.CONFIRM, parameters, work, is_sandbox=False)
    except InvalidInput as refusal:
        raise BadRequest(str(refusal)) from None


@require_POST
def sign_in(request: HttpRequest) -> HttpResponse:
    return_to = _local_url(request, "openid.return_to")
    if "cancel" in request.POST:
        return HttpResponseRedirect(provider.cancel(return_to=return_to))
    form = SignInForm(request.POST)
    if not form.is_valid():
        return _pick_player(request, form)
    steamid = int(form.cleaned_data["steamid"])
    return HttpResponseRedirect(provider.vouch(steamid=steamid, return_to=return_to))


@_own_policy
@_get_or_post
def approval(request: HttpRequest, transid: int) -> HttpResponse:
    txn = get_object_or_404(Txn, pk=transid)
    if request.method == "POST":
        is_approved = "approve" in request.POST
        names = ("returnurl",) if is_approved else ("cancelledurl", "returnurl")
        onward = next((_local_url(request, name) for name in names if name in request.GET), None)
        payments.decide(txn, is_approved=is_approved)
        return HttpResponseRedirect(onward or request.path)
    context = {"txn": txn, "is_open": txn.status == Status.INIT}
    return render(request, "stand_in/approval.html", context)


@_get_or_post
def controls(request: HttpRequest) -> HttpResponse:
    form = FaultForm(request.POST or None)
    if form.is_valid():
        Fault.objects.create(**form.cleaned_data)
        return redirect("stand_in:controls")
    context = {
        "form": form,
        "faults": Fault.objects.order_by("pk")[:ROWS_SHOWN],
        "txns": Txn.objects.order_by("-updated_at")[:ROWS_SHOWN],
        "calls": Call.objects.order_by("-pk")[:ROWS_SHOWN],
        "paid": Status.SUCCEEDED,
    }
    return render(request, "stand_in/controls.html", context)


@require_POST
def charge_back(request: HttpRequest, transid: int) -> HttpResponse:
    with suppress(TxnRefused):  # a second click; the page shows how the order stands
        payments.reverse(get_object_or_404(Txn, pk=transid), status=Status.CHARGED_BACK)
    return redirect("stand_in:controls")


@_own_policy
def _pick_player(request: HttpRequest, form: SignInForm | None = None) -> HttpResponse:
    context = {
        "return_to": _local_url(request, "openid.return_to"),
        "players": Player.objects.exclude(name="").order_by("pk")[:PLAYERS_SHOWN],
        "newcomer": FIRST_NEWCOMER + secrets.randbelow(10**9),
        "form": form or SignInForm(),
    }
    status = HTTPStatus.BAD_REQUEST if form else HTTPStatus.OK
    return render(request, "stand_in/sign_in.html", context, status=status)


def _local_url(request: HttpRequest, name: str) -> str:
    """The stand-in sends a browser nowhere but to this machine."""
    url = request.GET.get(name, "")
    with suppress(ValueError):
        parts = urlsplit(url)
        is_plain = url.isprintable() and url_has_allowed_host_and_scheme(url, {parts.netloc})
        if is_plain and "\\" not in url and transport.is_loopback(parts.hostname or ""):
            return url
    raise BadRequest(f"{name} must be an address on this machine")

"""Forms that change something. However often one is sent, it acts once."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from urllib.parse import urlsplit

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import is_valid_path, reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.http import require_POST

from economy.base import keys
from economy.base.errors import NotFound, Refusal
from economy.ledger import idempotency
from economy.ledger.actors import Door
from economy.players.models import Player
from marketplace.site import access, confirming, wording
from offers import market_items

TOKEN_FIELD = "once"


class MissingToken(Refusal):
    code = "missing_form_token"
    message = gettext_noop("This form is out of date; reload the page and try again")


def action(perform: Callable[..., str]) -> access.View:
    """Make a view of `perform(request, player, ...)`, which returns the sentence to show.

    The player goes back to the form's page, and reads there what was done or why it was not.
    """

    @require_POST
    @access.signed_in
    @wraps(perform)
    def view(request: HttpRequest, player: Player, **arguments: Any) -> HttpResponseBase:
        try:
            outcome = once(request, player, lambda: perform(request, player, **arguments))
        except confirming.Unconfirmed as question:
            return confirming.ask(request, question, page=_page_to_return_to(request))
        except Refusal as refusal:
            return refuse(request, refusal)
        if outcome.replayed:
            messages.info(request, " ".join((_("That form was already sent."), outcome.answer)))
        else:
            messages.success(request, outcome.answer)
        return access.redirect(request, _page_to_return_to(request))

    return view


def once(request: HttpRequest, player: Player, work: Callable[[], Any]) -> idempotency.Outcome:
    """Run `work` in a transaction, or give the JSON that it returned for this very form."""
    key = idempotency.RequestKey(Door.MARKET, str(player.steamid), "form", form_key(request))
    return idempotency.once(key, None, work)


def form_key(request: HttpRequest) -> str:
    """Equal only for the same copy of a form with the same values: an edited one is new."""
    if not request.POST.get(TOKEN_FIELD):
        raise MissingToken
    return keys.digest(ascii([request.path, confirming.form_fields(request)]))


def refuse(request: HttpRequest, refusal: Refusal) -> HttpResponseBase:
    """The site's one envelope. With scripts on it goes into the form, which keeps its values."""
    sentence = wording.refusal_sentence(refusal)
    response: HttpResponseBase
    if access.is_htmx(request):
        context = {
            "sentence": sentence,
            "code": refusal.code,
            "is_stale": isinstance(refusal, wording.PAGE_IS_STALE),
            "page": _page_to_return_to(request),
        }
        response = render(request, "site/parts/refusal.html", context)
    else:
        messages.error(request, sentence)
        response = access.redirect(request, _page_to_return_to(request))
    response["X-Error-Code"] = refusal.code
    return response


def _page_to_return_to(request: HttpRequest) -> str:
    """The form's own page, unless that was the page of an item which has left the market."""
    page = access.current_page(request)
    match = is_valid_path(urlsplit(page).path)
    if match and match.url_name == "item":
        try:
            market_items.get(match.kwargs["itemdefid"])
        except NotFound:
            return reverse("market")
    return page

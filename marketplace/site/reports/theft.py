"""My account was stolen: open also to a browser that was signed out from elsewhere."""

from datetime import timedelta

from django.contrib import messages as notices
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext, gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from economy.base.errors import Refusal
from economy.players.models import Player
from marketplace.reports import messages, opening
from marketplace.reports.messages import Author
from marketplace.site import access, actions
from marketplace.site.security import browsers

_BEGINNINGS = {
    "days": (gettext_lazy("In the last three days, or I don't know"), opening.SHORTEST_THEFT),
    "week": (gettext_lazy("In the last week"), timedelta(days=7)),
    "month": (gettext_lazy("In the last month"), timedelta(days=31)),
}


@require_safe
@never_cache
def ask(request: HttpRequest) -> HttpResponseBase:
    player = _reporter(request)
    if player is None:
        return access.redirect(request, access.sign_in_url(request))
    if report := opening.open_theft_of(player):
        return access.redirect(request, reverse("case", args=[report.pk]))
    context = {
        "beginnings": [(name, label) for name, (label, _) in _BEGINNINGS.items()],
        "longest": messages.LONGEST_TEXT,
    }
    return render(request, "site/reports/stolen.html", context)


@require_POST
@never_cache
def freeze(request: HttpRequest) -> HttpResponseBase:
    player = _reporter(request)
    if player is None:
        return access.redirect(request, access.sign_in_url(request))
    began_ago = _BEGINNINGS.get(request.POST.get("began", ""), _BEGINNINGS["days"])[1]

    def work() -> list[int | None]:
        author = Author(player.steamid, browsers.sign_in_id(request))
        text, epoch = request.POST.get("text", ""), browsers.epoch_of(request)
        return list(opening.report_theft(author, epoch=epoch, text=text, began_ago=began_ago))

    try:
        (case_id, epoch), replayed = actions.once(request, player, work)
    except Refusal as refusal:
        return actions.refuse(request, refusal)
    if replayed:
        notices.info(request, gettext("That form was already sent."))
    elif epoch is None:
        notices.success(
            request, gettext("Your account is frozen. Sign in to read support's reply.")
        )
        return access.redirect(request, reverse("market"))
    else:
        browsers.carry_over(request, epoch=epoch)
    return access.redirect(request, reverse("case", args=[case_id]))


def _reporter(request: HttpRequest) -> Player | None:
    if player := browsers.player_even_if_frozen(request):
        return player
    signed_out = browsers.signed_out_with_alarm(request)
    return signed_out.player if signed_out else None

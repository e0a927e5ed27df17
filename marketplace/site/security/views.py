"""Who has been using the account, and the way to put them out."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from economy.players import api_keys
from economy.players.models import Player
from economy.players.security import history, sign_out
from marketplace.site import access, actions, pages
from marketplace.site.security import browsers
from offers import paging

SIGN_INS_PER_PAGE = 10
KEYS_SHOWN = 10


@require_safe
@access.signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    context = {
        "sign_ins": pages.of_rows(request, history.recent(player.steamid), size=SIGN_INS_PER_PAGE),
        "own_sign_in_id": browsers.sign_in_id(request),
        "retention": history.RETENTION,
        "keys": paging.page_of(api_keys.by_last_use(player.steamid), page=0, count=KEYS_SHOWN),
    }
    return render(request, "site/security/security.html", context)


@actions.action
def sign_out_everywhere(request: HttpRequest, player: Player) -> str:
    revokes_keys = "revoke_keys" in request.POST
    sign_out.everywhere(
        steamid=player.steamid,
        epoch=player.session_epoch,
        sign_in_id=browsers.sign_in_id(request),
        revokes_keys=revokes_keys,
    )
    browsers.carry_over(request, epoch=player.session_epoch + 1)
    if revokes_keys:
        return _("Every other browser and every bot is signed out. Your API keys are revoked.")
    return _("Every other browser and every bot is signed out. Your API keys can still log in.")

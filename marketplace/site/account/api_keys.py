"""Keys for a player's bots."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import reselect, reswap, retarget

from economy.base.errors import Refusal
from economy.players import api_keys
from economy.players.models import Player
from marketplace.site import access, actions, pages
from marketplace.site.sign_in import sessions

KEYS_PER_PAGE = 25


class NeedsSteamSignIn(Refusal):
    code = "needs_steam_sign_in"


@require_safe
@access.signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    return _page(request, player)


@require_POST
@access.signed_in
def issue(request: HttpRequest, player: Player) -> HttpResponseBase:
    """Not an `action`: its sentence is stored, and a key may be nowhere but in this response."""
    issued: list[str] = []

    def work() -> None:
        if sessions.is_from_game(request):
            raise NeedsSteamSignIn(_("To make a key, sign in with Steam first"))
        label = request.POST.get("label", "").strip()
        issued.append(api_keys.issue_key(steamid=player.steamid, label=label))

    try:
        actions.once(request, player, work)
    except Refusal as refusal:
        return actions.refuse(request, refusal)
    if not issued:
        messages.info(request, _("That key was already made. If you missed it, revoke it."))
        return access.redirect(request, reverse("api_keys"))
    page = _page(request, player, new_key=issued[0])
    return reswap(reselect(retarget(page, "#keys"), "#keys"), "outerHTML")


@actions.action
def revoke(request: HttpRequest, player: Player, key_id: int) -> str:
    api_keys.revoke_key(steamid=player.steamid, key_id=key_id)
    return _("The key is revoked, and its tokens no longer work.")


def _page(request: HttpRequest, player: Player, *, new_key: str = "") -> HttpResponse:
    live = player.api_keys.filter(revoked_at=None).order_by("-pk")
    context = {
        "keys": pages.of_rows(request, live, size=KEYS_PER_PAGE),
        "new_key": new_key,
        "is_from_game": sessions.is_from_game(request),
        "longest_label": api_keys.LONGEST_LABEL,
    }
    return render(request, "site/account/api_keys.html", context)

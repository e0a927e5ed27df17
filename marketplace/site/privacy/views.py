"""A player's copy of their data. A frozen session may be the thief's, so it gets none."""

from tempfile import SpooledTemporaryFile

from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from economy.base.errors import Refusal
from economy.players import profiles
from economy.players.models import Player
from marketplace.privacy.export import writing
from marketplace.site import access, actions
from marketplace.site.account.api_keys import NeedsSteamSignIn
from marketplace.site.sign_in import sessions
from offers.api import rate_limits

DOWNLOADS_PER_WINDOW = 3  # of `API_RATE_LIMIT`; each reads the player's whole history
_MOST_BYTES_IN_MEMORY = 4 * 2**20


@require_safe
@access.signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    context = {"is_from_game": sessions.is_from_game(request)}
    return render(request, "site/privacy/privacy.html", context)


@require_POST
@access.signed_in
def download(request: HttpRequest, player: Player) -> HttpResponseBase:
    """Written whole before it is sent, so that a slow reader holds no database connection."""
    try:
        _require_steam_sign_in(request)
        _require_turn(player)
    except Refusal as refusal:
        return actions.refuse(request, refusal)
    file = SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115 (the response closes it)
    writing.export(steamid=player.steamid, write=lambda text: file.write(text.encode()))
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"player-{player.steamid}.json")


@actions.action
def restore_profile(request: HttpRequest, player: Player) -> str:
    _require_steam_sign_in(request)
    profiles.allow_again(player.steamid)
    return _("Your Steam name will be back in a moment.")


def _require_steam_sign_in(request: HttpRequest) -> None:
    if sessions.is_from_game(request):
        raise NeedsSteamSignIn(_("To do that, sign in with Steam first"))


def _require_turn(player: Player) -> None:
    try:
        rate_limits.spend("download_data", player.steamid, {}, most=DOWNLOADS_PER_WINDOW)
    except rate_limits.RateLimited:
        raise rate_limits.RateLimited(_("You have just downloaded it; try again later")) from None

"""Signing in by a link that the game opened in Steam's overlay browser.

A cheat can send their own link to someone else, who would then top up the cheat's wallet. So a
page first says whose account it is, and only its button uses the link.
"""

from datetime import timedelta
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from economy.game_clients import overlay_links, tokens
from economy.players import sign_ins
from marketplace.site.security import browsers
from marketplace.site.sign_in import attempts, sessions

# No longer than a game token, or whoever stole one could make it last.
SESSION_LIFETIME = timedelta(seconds=tokens.LIFETIME_SECONDS)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def open_link(request: HttpRequest) -> HttpResponse:
    code = request.GET.get("code", "")
    destination = attempts.safe_destination(request.GET.get("next", ""))
    try:
        player, current = overlay_links.player_of(code), sessions.current_player(request)
        if request.method != "POST" and player != current:
            context = {"player": player, "current": current, "destination": destination}
            return render(request, "site/sign_in/from_game.html", context)
        player = overlay_links.use(code)
    except overlay_links.DeadLink:
        onward = {"destination": destination, "current": sessions.current_player(request)}
        return render(request, "site/sign_in/dead_link.html", onward, status=HTTPStatus.GONE)
    if player != current:
        sign_ins.admit(steamid=player.steamid, even_if_frozen=True)
        sessions.sign_in(request, player)
        sessions.mark_as_from_game(request, lasts=SESSION_LIFETIME)
        browsers.record_sign_in(request, player)
    elif sessions.is_from_game(request):  # or it might end a moment after the game opened it
        sessions.mark_as_from_game(request, lasts=SESSION_LIFETIME)
    return HttpResponseRedirect(destination)

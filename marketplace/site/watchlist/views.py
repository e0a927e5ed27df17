"""The items that a player watches."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from economy.players.models import Player
from marketplace.site import typed
from marketplace.site.access import signed_in
from marketplace.site.actions import action
from offers.watchlist import alerts, service


@require_safe
@signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    rows = [
        (each, {found.kind: found for found in alerts.findings_of(each)})
        for each in service.kept_by(player.steamid)
    ]
    return render(request, "site/watchlist/watchlist.html", {"rows": rows})


@action
def watch(request: HttpRequest, player: Player, itemdefid: int) -> str:
    price = request.POST.get("price", "").strip()
    service.watch(
        player=player.steamid,
        itemdefid=itemdefid,
        price=typed.parse_price(price) if price else None,
        when_outbid="outbid" in request.POST,
        when_undercut="undercut" in request.POST,
    )
    return _("It is on your watchlist. Alerts arrive with your notifications.")


@action
def unwatch(request: HttpRequest, player: Player, itemdefid: int) -> str:
    service.unwatch(player=player.steamid, itemdefid=itemdefid)
    return _("It is off your watchlist.")

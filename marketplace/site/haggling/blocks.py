from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from economy.base.parsing import parse_int
from economy.players.models import Player
from marketplace.site import pages
from marketplace.site.access import signed_in
from marketplace.site.actions import action
from offers.blocks import service

PER_PAGE = 25


@require_safe
@signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    found = pages.of_rows(request, service.made_by(player.steamid), size=PER_PAGE)
    context = {"blocks": found.rows, "has_next": found.has_next}
    return render(request, "site/haggling/blocks.html", context)


@action
def block(request: HttpRequest, player: Player, steamid: int) -> str:
    service.block(player=player.steamid, other=parse_int(steamid, "The Steam id"))
    return _("That player is blocked, and their open offers are declined.")


@action
def unblock(request: HttpRequest, player: Player, steamid: int) -> str:
    service.unblock(player=player.steamid, other=parse_int(steamid, "The Steam id"))
    return _("That player can make you offers again.")

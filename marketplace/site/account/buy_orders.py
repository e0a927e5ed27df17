"""A player's open buy orders, each beside the best prices for its item."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from economy.players.models import Player
from marketplace.site import pages, tag_labels
from marketplace.site.access import signed_in
from offers import buy_orders, summaries

ORDERS_PER_PAGE = 25


@require_safe
@signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    orders = buy_orders.placed_by(player.steamid)
    found = pages.of_rows(request, orders, size=ORDERS_PER_PAGE)
    tag_labels.expect(request, (order.tags for order in found.rows))
    quotes = summaries.quotes([order.itemdef_id for order in found.rows])
    context = {
        "rows": [(order, quotes.get(order.itemdef_id)) for order in found.rows],
        "has_next": found.has_next,
    }
    return render(request, "site/account/buy_orders.html", context)

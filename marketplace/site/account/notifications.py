"""What happened while the player was away."""

from functools import partial
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from economy.catalog.models import ItemDef
from economy.players.models import Notification, Player
from marketplace.site import pages
from marketplace.site.access import signed_in
from marketplace.site.account import endings, notification_wording
from marketplace.site.templatetags.site_items import item_url
from offers.notifications import groups, tidying

PER_PAGE = 30

Kind = Notification.Kind


class Row(NamedTuple):
    notification: Notification
    item: ItemDef | None
    sentence: str
    leads_to: str  # a route's name
    arguments: tuple[Any, ...] = ()
    repeats: int = 1

    @property
    def url(self) -> str:
        return reverse(self.leads_to, args=self.arguments)


@require_safe
@signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    steamid = player.steamid
    tidying.forget_dead_offers(steamid)
    read, total = partial(groups.read, steamid), partial(groups.count, steamid)
    page = pages.read(request, read, size=PER_PAGE, total=total)
    found = [group.newest for group in page.rows]
    items = ItemDef.objects.in_bulk({each.facts.get("itemdefid") for each in found} - {None})
    context = {
        "rows": [_row(each, items.get(each.newest.facts.get("itemdefid"))) for each in page.rows],
        "has_next": page.has_next,
        "to_list_again": endings.to_list_again(steamid, found),
    }
    if request.method == "GET":  # HEAD shows nothing
        groups.mark_read(page.rows)
    return render(request, "site/account/notifications.html", context)


def _row(group: groups.Group, item: ItemDef | None) -> Row:
    if notification_wording.is_gathering(group):
        item = None
    sentence, leads_to, arguments = notification_wording.tell(group, item)
    if leads_to == "item" and item and not item_url(item):
        leads_to, arguments = "watchlist", ()
    return Row(
        group.newest, item, sentence, leads_to, arguments, notification_wording.repeats(group)
    )

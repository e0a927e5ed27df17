"""What happened while the player was away."""

from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from economy.base.money import format_cents
from economy.catalog.models import ItemDef
from economy.players import notifications
from economy.players.models import Notification, Player
from marketplace.site import pages, wording
from marketplace.site.access import signed_in

PER_PAGE = 30

Kind = Notification.Kind
# The sentence, and the page that it leads to.
_TELLINGS: dict[str, tuple[str, str]] = {
    Kind.OFFER_RECEIVED: ("You have an offer of {total} for {items}.", "offers"),
    Kind.OFFER_ACCEPTED: ("Your offer was accepted: {items} is yours for {total}.", "inventory"),
    Kind.OFFER_ENDED: ("Your offer of {total} for {items} {ending}.", "sent_offers"),
    Kind.ITEM_SOLD: ("You sold {items} for {total}.", "wallet"),
    Kind.ORDER_FILLED: ("Your buy order bought {items} for {total}.", "inventory"),
    Kind.SALE_REVERSED: ("Support reversed the sale of {items} for {total}.", "wallet"),
    Kind.ITEM_GRANTED: ("You received {items}.", "inventory"),
}


class Row(NamedTuple):
    notification: Notification
    item: ItemDef
    sentence: str
    leads_to: str


@require_safe
@signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    skip = pages.page_index(request) * PER_PAGE
    found, has_next = notifications.read(player.steamid, skip=skip, count=PER_PAGE)
    items = ItemDef.objects.in_bulk({each.facts["itemdefid"] for each in found})
    rows = [_row(each, items[each.facts["itemdefid"]]) for each in found]
    return render(request, "site/account/notifications.html", {"rows": rows, "has_next": has_next})


def _row(notification: Notification, item: ItemDef) -> Row:
    facts = notification.facts
    quantity = facts.get("quantity", 1)
    sentence, leads_to = _TELLINGS[notification.kind]
    sentence = sentence.format(
        items=wording.units_of(quantity, item.name),
        total=format_cents(facts.get("price", 0) * quantity),
        ending=wording.OFFER_ENDINGS.get(facts.get("status"), "ended"),
    )
    return Row(notification, item, sentence, leads_to)

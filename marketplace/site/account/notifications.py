"""What happened while the player was away."""

from datetime import datetime
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.defaultfilters import date
from django.urls import reverse
from django.views.decorators.http import require_safe

from economy.base.money import format_cents
from economy.catalog.models import ItemDef
from economy.players import notifications
from economy.players.models import Notification, Player
from marketplace.site import pages, wording
from marketplace.site.access import signed_in
from marketplace.site.account import endings
from offers.paging import Page

PER_PAGE = 30

Kind = Notification.Kind
# The sentence, the route that it leads to, and the facts that are that route's arguments.
_TELLINGS: dict[str, tuple[str, ...]] = {
    Kind.OFFER_RECEIVED: ("You have an offer of {total} for {items}.", "offers"),
    Kind.OFFER_ACCEPTED: ("Your offer was accepted: {items} is yours for {total}.", "inventory"),
    Kind.OFFER_ENDED: ("Your offer of {total} for {items} {ending}.", "sent_offers"),
    Kind.ITEM_SOLD: ("You sold {items} for {total}.", "wallet"),
    Kind.ORDER_FILLED: ("Your buy order bought {items} for {total}.", "inventory"),
    Kind.SOLD_TOO_LOW: (
        "You sold {items} for {total}, far below the usual {usual}. The buyer cannot sell or trade "
        "it until {until}. If this was not you, report it before then.",
        "wallet",
    ),
    Kind.BOUGHT_TOO_LOW: (
        "You bought {items} for {total}, far below the usual {usual}. You can use it at once, but "
        "not sell or trade it until {until}.",
        "inventory",
    ),
    Kind.SOLD_TOO_HIGH: (
        "You sold {items} for {total}, far above the usual {usual}. You can spend the money at "
        "once, but what it buys cannot be sold or traded until {until}.",
        "wallet",
    ),
    Kind.BOUGHT_TOO_HIGH: (
        "You bought {items} for {total}, far above the usual {usual}. The money cannot leave the "
        "site until {until}. If this was not you, report it before then.",
        "wallet",
    ),
    Kind.ORDER_ENDED: ("Your buy order for {items} ended, as {why}.{funds}", "wallet"),
    Kind.LISTING_ENDED: ("Your listing of {items} at {unit_price} ended, as {why}.", "inventory"),
    Kind.SALE_REVERSED: ("Support reversed the sale of {items} for {total}.", "wallet"),
    Kind.RECALLED: (
        "The studio took back items or credit that a fault in the game had given you. Your "
        "statement shows what was taken or charged.",
        "wallet",
    ),
    Kind.ITEM_GRANTED: ("You received {items}.", "inventory"),
    Kind.CASE_REPLIED: ("Support replied in case {case_id}.", "case", "case_id"),
    Kind.CASE_CLOSED: ("Support closed case {case_id}.", "case", "case_id"),
}


class Row(NamedTuple):
    notification: Notification
    item: ItemDef | None
    sentence: str
    leads_to: str  # a route's name
    arguments: tuple[Any, ...] = ()

    @property
    def url(self) -> str:
        return reverse(self.leads_to, args=self.arguments)


@require_safe
@signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    def read_page(*, page: int, count: int) -> Page[Notification]:
        return Page(*notifications.read(player.steamid, skip=page * count, count=count))

    page = pages.read(request, read_page, size=PER_PAGE, total=player.notifications.count)
    found = page.rows
    items = ItemDef.objects.in_bulk({each.facts.get("itemdefid") for each in found} - {None})
    rows = [_row(each, items.get(each.facts.get("itemdefid"))) for each in found]
    context = {
        "rows": rows,
        "has_next": page.has_next,
        "to_list_again": endings.to_list_again(player.steamid, found),
    }
    return render(request, "site/account/notifications.html", context)


def _row(notification: Notification, item: ItemDef | None) -> Row:
    """A sentence can name any of its notification's facts, and the words made from them here."""
    facts = notification.facts
    quantity = facts.get("quantity", 1)
    sentence, leads_to, *arguments = _TELLINGS[notification.kind]
    words = {
        "items": wording.units_of(quantity, item.name) if item else "",
        "total": format_cents(facts.get("price", 0) * quantity),
        "ending": wording.OFFER_ENDINGS.get(facts.get("status"), "ended"),
    }
    if "usual_price" in facts:
        words["usual"] = format_cents(facts["usual_price"] * quantity)
        words["until"] = date(datetime.fromisoformat(facts["until"]), "j M Y, H:i e")
    if "cause" in facts:
        words |= endings.words_for(facts)
    sentence = sentence.format_map(facts | words)
    return Row(notification, item, sentence, leads_to, tuple(facts[name] for name in arguments))

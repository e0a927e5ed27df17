"""The cart's page, and the forms that fill it and buy it."""

from collections import defaultdict

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_safe

from economy.base.errors import InvalidInput
from economy.base.numbers import format_money
from economy.base.parsing import INT64_MAX, parse_int, parse_text
from economy.ledger.marks import trade_locks
from economy.players.models import Player
from marketplace.site import confirming, shown, tag_labels, typed, wording
from marketplace.site.access import signed_in
from marketplace.site.actions import action
from marketplace.site.cart.wording import for_players
from marketplace.site.market.receipts import lock_sentences
from marketplace.site.store import currency
from offers.cart import checkout, contents, filling, updating
from offers.cart.checkout import Seen
from offers.protection.warnings import Part
from offers.sales import Receipt


@require_safe
@signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    currency.learn(request)
    lock_end = trade_locks.seller_lock_end("listing__seller")
    own = contents.lines_of(player.steamid).select_related("listing__seller")
    lines = list(own.annotate(seller_lock_end=lock_end))
    tag_labels.expect(request, (line.listing.asset.tags for line in lines))
    context = {
        "lines": lines,
        "is_outdated": any(line.problem for line in lines),
        "units": sum(line.quantity for line in lines),
        "total": sum(min(line.price, line.listing.price) * line.quantity for line in lines),
    }
    return render(request, "site/cart/cart.html", context)


@action
@for_players()
def add(request: HttpRequest, player: Player, asset_id: int) -> str:
    line = filling.add(
        buyer=player.steamid,
        asset_id=asset_id,
        listing_id=shown.listing_id(request),
        price=typed.parse_price(request.POST.get("price", "")),
        amount=typed.parse_quantity(request.POST.get("quantity", "1")),
        may_replace=True,
    )
    return _("Your cart holds %(items)s from this listing, for %(total)s.") % {
        "items": wording.units_of(line.quantity, line.listing.itemdef.shown_name),
        "total": format_money(line.price * line.quantity),
    }


@action
@for_players()
def add_cheapest(request: HttpRequest, player: Player, itemdefid: int) -> str:
    count = typed.parse_quantity(request.POST.get("quantity", ""))
    tags = [parse_text(each, "A tag") for each in request.POST.getlist("tag")]
    seller = parse_int(request.POST["seller"], "The seller") if "seller" in request.POST else None
    cost = filling.add_cheapest(
        buyer=player.steamid, itemdefid=itemdefid, count=count, seller=seller, tags=tags
    )
    return ngettext(
        "%(count)s item was added to your cart, for %(total)s.",
        "%(count)s items were added to your cart, for %(total)s.",
        count,
    ) % {"count": count, "total": format_money(cost)}


@action
def remove(request: HttpRequest, player: Player) -> str:
    line_ids = [parse_int(each, "A line", most=INT64_MAX) for each in request.POST.getlist("line")]
    filling.remove(buyer=player.steamid, line_ids=line_ids)
    return _("Taken out of your cart.")


@action
def update(request: HttpRequest, player: Player) -> str:
    repairs = updating.update(buyer=player.steamid)
    removed = sum(each.successor is None for each in repairs)
    reduced = sum(each.successor == each.listing for each in repairs)
    return _(
        "Your cart is up to date. Listings swapped for equal ones: %(swapped)s. "
        "Reduced: %(reduced)s. Removed: %(removed)s."
    ) % {"swapped": len(repairs) - reduced - removed, "reduced": reduced, "removed": removed}


@action
@for_players()
def check_out(request: HttpRequest, player: Player) -> str:
    seen = [_parse_seen(each) for each in request.POST.getlist("seen")]
    receipts = [each.receipt for each in checkout.buy(buyer=player.steamid, seen=seen)]
    by_price: dict[int, list[Receipt]] = defaultdict(list)
    for receipt in receipts:
        by_price[receipt.price].append(receipt)
    parts = [Part(price, sold, {}) for price, sold in by_price.items()]
    confirming.require_of_parts(request, confirming.BUYING, parts)

    units = sum(each.quantity for each in receipts)
    sentence = ngettext(
        "You bought %(count)s item for %(total)s.",
        "You bought %(count)s items for %(total)s.",
        units,
    ) % {"count": units, "total": wording.paid(receipts)}
    return " ".join([sentence, *lock_sentences(receipts)])


def _parse_seen(text: str) -> Seen:
    numbers = text.split(".")
    if len(numbers) != len(Seen._fields):
        raise InvalidInput(_("This form is damaged; reload the page and try again"))
    return Seen._make(parse_int(each, "A line", most=INT64_MAX) for each in numbers)

"""What a player holds, and putting it up for sale."""

from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from django.views.decorators.http import require_safe

from economy.base import clock
from economy.base.numbers import format_money, format_number
from economy.catalog import names
from economy.catalog.models import WALLET
from economy.ledger.models import Asset, Balance
from economy.players.models import Player
from marketplace.site import confirming, pages, shown, tag_labels, typed, wording
from marketplace.site.access import signed_in
from marketplace.site.actions import action
from marketplace.site.haggling import least_prices
from offers import book, listings, pricing
from offers.models import Listing
from offers.selling import groups, markets, worth
from offers.selling.groups import Group
from offers.selling.worth import Paid
from offers.stale_forms import selling
from offers.summaries import Quote

STACKS_PER_PAGE = 36
VIEWS = {
    "": gettext_lazy("All"),
    "listed": gettext_lazy("Listed"),
    "unlisted": gettext_lazy("Not listed"),
    "locked": gettext_lazy("Locked"),
}


class Stack(NamedTuple):
    asset: Asset
    listing: Listing | None
    quote: Quote | None  # None for an item that is off the market
    group: Group | None = None  # it and its duplicates
    paid: Paid | None = None

    @property
    def is_tradable(self) -> bool:
        return self.asset.itemdef.tradable and not self.asset.is_sandbox

    @property
    def can_list(self) -> bool:
        return listings.is_listable(self.asset)

    @property
    def undercut(self) -> int | None:
        """A cent below the cheapest of other players, unless this one is cheaper already."""
        price = self.quote and markets.price_by(markets.Rule.UNDERCUT, self.quote)
        return None if not price or (self.listing and self.listing.price <= price) else price

    @property
    def most_units(self) -> int:
        """The most that its form can list. Several listings are only repriced, so they give 0."""
        if self.group is None:
            return self.asset.quantity
        return 0 if self.listing and len(self.group.members) > 1 else self.group.most_units


@require_safe
@signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    search = typed.parse_search(request.GET.get("q", ""))
    view = request.GET.get("show", "")
    view = view if view in VIEWS else ""
    held = _held(player.steamid, search, view)
    found = pages.of_rows(request, groups.rows_of(held), size=STACKS_PER_PAGE)
    on_page = groups.load(found.rows)
    tag_labels.expect(request, (each.asset.tags for each in on_page))
    quotes = markets.quotes_for(player.steamid, [each.asset for each in on_page])
    currencies = Balance.objects.filter(player=player, available__gt=0).exclude(currency=WALLET)
    context = {
        "stacks": [
            Stack(each.asset, each.listing, quotes.get(each.asset.pk), each, paid)
            for each, paid in zip(on_page, worth.paid_for(on_page), strict=True)
        ],
        "worth": worth.of_inventory(player.steamid),
        "has_next": found.has_next,
        "currencies": currencies.select_related("currency").order_by("currency"),
        "search": search,
        "view": view,
        "views": VIEWS,
    }
    return render(request, "site/account/inventory.html", context)


@action
def list_assets(request: HttpRequest, player: Player) -> str:
    stacks = shown.stacks(request)
    price = typed.parse_price(request.POST.get("price", ""))
    amounts = None
    if (quantity := request.POST.get("quantity")) is not None:
        amounts = selling.share_out(typed.parse_quantity(quantity), stacks)
        stacks = {asset_id: stacks[asset_id] for asset_id in amounts}
    asset_ids, changes, receipts = selling.list_assets(
        seller=player.steamid,
        shown=stacks,
        price=price,
        amount=amounts,
    )
    units = book.units_listed(asset_ids)
    about_offers = least_prices.save(request, player.steamid, asset_ids)
    confirming.require(request, confirming.LISTING, price=price, receipts=receipts, waiting=units)
    sentences = [shown.changes_sentence(changes)] if changes else []
    if not asset_ids:
        sentences.append(_("Nothing more is listed."))
    if sold := sum(each.quantity for each in receipts):
        sentences.append(wording.sold_at_once(sold, receipts))
    if waiting := sum(units.values()):
        sentence = ngettext(
            "%(number)s item listed at %(price)s. After the fee you receive %(amount)s.",
            "%(number)s items listed at %(price)s each. After the fee you receive %(amount)s each.",
            waiting,
        )
        amount = format_money(pricing.after_fee(price))
        words = {"number": format_number(waiting), "price": format_money(price), "amount": amount}
        sentences.append(sentence % words)
    return " ".join(sentences + about_offers)


@action
def unlist_assets(request: HttpRequest, player: Player) -> str:
    outcome = selling.unlist_assets(seller=player.steamid, shown=shown.stacks(request))
    done = _("Taken off the market.") if outcome.asset_ids else _("There was nothing to unlist.")
    return f"{shown.changes_sentence(outcome.changes)} {done}".strip()


def _held(steamid: int, search: str, view: str) -> QuerySet[Asset]:
    conditions = {
        "": Q(),
        "listed": Q(book.is_listed()),
        "unlisted": ~Q(book.is_listed()),
        "locked": Q(tradable_after__gt=clock.now()) | Q(settles_at__gt=clock.now()),
    }
    held = Asset.objects.held_by(steamid).filter(conditions[view], itemdef__game_only=False)
    return held.filter(names.matching(search, "itemdef__"))

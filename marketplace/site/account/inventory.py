"""What a player holds, and putting it up for sale."""

from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from economy.base import clock
from economy.base.money import format_cents
from economy.catalog import names
from economy.catalog.models import WALLET
from economy.ledger.models import Asset, Balance
from economy.players.models import Player
from marketplace.site import confirming, pages, shown, tag_labels, typed, wording
from marketplace.site.access import signed_in
from marketplace.site.actions import action
from marketplace.site.haggling import least_prices
from offers import book, listings, pricing, summaries
from offers.models import Listing
from offers.stale_forms import selling
from offers.summaries import Quote

STACKS_PER_PAGE = 36
VIEWS = {"": "All", "listed": "Listed", "unlisted": "Not listed", "locked": "Locked"}


class Stack(NamedTuple):
    asset: Asset
    listing: Listing | None
    quote: Quote | None  # None for an item that is off the market

    @property
    def is_tradable(self) -> bool:
        return self.asset.itemdef.tradable and not self.asset.is_sandbox

    @property
    def can_list(self) -> bool:
        return listings.is_listable(self.asset)

    @property
    def undercut(self) -> int | None:
        """A cent below the cheapest listing, unless this one is already as cheap."""
        lowest = self.quote.lowest_price if self.quote else None
        if lowest is None or lowest == 1 or (self.listing and self.listing.price <= lowest):
            return None
        return lowest - 1


@require_safe
@signed_in
def show(request: HttpRequest, player: Player) -> HttpResponse:
    search = typed.parse_search(request.GET.get("q", ""))
    view = request.GET.get("show", "")
    view = view if view in VIEWS else ""
    held = _held(player.steamid, search, view)
    found = pages.of_rows(request, held, size=STACKS_PER_PAGE)
    tag_labels.expect(request, (asset.tags for asset in found.rows))
    on_sale = book.open_listings().filter(asset__in=found.rows).select_related("least_price")
    listed = {each.asset_id: each for each in on_sale}
    quotes = summaries.quotes([asset.itemdef_id for asset in found.rows])
    currencies = Balance.objects.filter(player=player, available__gt=0).exclude(currency=WALLET)
    context = {
        "stacks": [Stack(a, listed.get(a.pk), quotes.get(a.itemdef_id)) for a in found.rows],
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
    quantity = request.POST.get("quantity")
    asset_ids, changes, receipts = selling.list_assets(
        seller=player.steamid,
        shown=stacks,
        price=price,
        amount=None if quantity is None else typed.parse_quantity(quantity),
    )
    listed = book.open_listings().filter(asset__in=asset_ids)
    units = dict(listed.values_list("itemdef").annotate(Sum("quantity")))
    about_offers = least_prices.save(request, player.steamid, asset_ids)
    confirming.require(request, confirming.LISTING, price=price, receipts=receipts, waiting=units)
    sentences = [shown.changes_sentence(changes)] if changes else []
    if not asset_ids:
        sentences.append("Nothing more is listed.")
    if sold := sum(each.quantity for each in receipts):
        earned = wording.earned(receipts)
        sentences.append(f"{wording.count_items(sold)} sold at once: you received {earned}.")
    if waiting := sum(units.values()):
        each = "" if waiting == 1 else " each"
        proceeds = format_cents(price - pricing.fee_per_unit(price))
        sentences.append(
            f"{wording.count_items(waiting)} listed at {format_cents(price)}{each}. "
            f"After the fee you receive {proceeds}{each}."
        )
    return " ".join(sentences + about_offers)


@action
def unlist_assets(request: HttpRequest, player: Player) -> str:
    outcome = selling.unlist_assets(seller=player.steamid, shown=shown.stacks(request))
    done = "Taken off the market." if outcome.asset_ids else "There was nothing to unlist."
    return f"{shown.changes_sentence(outcome.changes)} {done}".strip()


def _held(steamid: int, search: str, view: str) -> QuerySet[Asset]:
    is_listed = Exists(book.open_listings().filter(asset=OuterRef("pk")))
    conditions = {
        "": Q(),
        "listed": Q(is_listed),
        "unlisted": ~Q(is_listed),
        "locked": Q(tradable_after__gt=clock.now()) | Q(settles_at__gt=clock.now()),
    }
    held = Asset.objects.held_by(steamid).filter(conditions[view], itemdef__game_only=False)
    held = held.filter(names.matching(search, "itemdef__"))
    return held.select_related("itemdef").order_by("-acquired_at", "-pk")

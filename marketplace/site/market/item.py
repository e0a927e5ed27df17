"""An item's page: its listings, its order book and its history."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import Exists
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import pgettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from economy.base import clock
from economy.base.errors import NotFound
from economy.catalog import odds
from economy.catalog.models import ItemDef
from economy.ledger.marks import trade_locks
from economy.players.models import Player
from marketplace.operations.compression import compress_quickly
from marketplace.site import pages, tag_labels
from marketplace.site.live import changes
from marketplace.site.market import charts, stakes
from marketplace.site.market.copies import Choice
from marketplace.site.page_cache import parts
from marketplace.site.page_cache.parts import Part
from marketplace.site.page_cache.store import depends_on
from marketplace.site.store import estimates
from marketplace.site.templatetags.site_frame import Frame, fill_once_fields, frame_of
from offers import book, buy_orders, inbox, market_items, price_history, summaries
from offers.least_prices import service as least_prices
from offers.models import Listing, Offer, OfferBar
from offers.protection import usual_prices
from offers.summaries import Tier
from offers.tagged.bids import highest_for
from offers.watchlist import service as watchlist

LISTINGS_PER_PAGE = 10
RECENT_SALES = 6
DAYS_BY_RANGE = {"1M": 30, "3M": 90, "1Y": 365, "All": None}
RANGE_LABELS = {
    "1M": pgettext_lazy("range", "1M"),
    "3M": pgettext_lazy("range", "3M"),
    "1Y": pgettext_lazy("range", "1Y"),
    "All": pgettext_lazy("range", "All"),
}
DEFAULT_RANGE = "3M"
LONGEST_RANGE_BY_DAY = 90
_SELL_GAP = "<!--sell yours-->"


class Row(NamedTuple):
    """A listing as one visitor sees it."""

    listing: Listing
    is_own: bool
    offered: int | None  # the price of their open offer on it
    countered: int | None = None  # the price of its seller's open counter-offer to them

    @property
    def looks(self) -> tuple[object, ...]:
        """All that the listing's row and dialogs show of it."""
        listing, asset = self.listing, self.listing.asset
        terms = least_prices.of_listing(listing), getattr(listing, "highest_bid", None)
        copy = asset.pk, asset.tags, asset.properties
        return listing.pk, listing.price, listing.quantity, listing.seller.name, *terms, *copy


class Facts(NamedTuple):
    item: ItemDef
    head: str
    sellers: dict[int, int]  # by the listings shown


@never_cache
@require_safe
def show(request: HttpRequest, itemdefid: int) -> HttpResponse:
    """Visitors share one drawing of the page, and so do players with no stake in it."""
    frame = frame_of(request)
    anyone = replace(frame_of(None), sign_in_url=frame.sign_in_url)
    if frame.player:
        anyone.player = Player()
    key = parts.address_of(request), frame.player is None
    drawn = parts.fetch(request, key, partial(_draw, itemdefid=itemdefid, frame=anyone))
    content: str = drawn.html
    if frame.player:
        stake = stakes.of(frame.player, frame.marked, itemdefid, drawn.facts.sellers)
        if stake.needs_own_page:
            content = _draw(request, itemdefid, frame).html
        if stake.owned:
            button = {"item": drawn.facts.item, "owned": stake.owned}
            content = content.replace(_SELL_GAP, render_to_string("site/market/sell.html", button))
        content = fill_once_fields(request, estimates.fill_gaps(request, content))
    context = {"frame": frame, "content": content, **drawn.facts._asdict()}
    return compress_quickly(request, render(request, "site/market/item.html", context))


def _draw(request: HttpRequest, itemdefid: int, frame: Frame) -> Part:
    try:
        itemdef = market_items.get(itemdefid)
    except NotFound:
        raise Http404 from None
    depends_on(changes.of_item(itemdefid))
    choice = Choice.read(request, itemdef)
    context = {
        "frame": frame,
        "item": itemdef,
        "choice": choice,
        "odds": odds.of_crates([itemdef]).get(itemdefid),
        "for_sale": summaries.units_for_sale([itemdefid])[itemdefid],
        "sales": summaries.recent_sales(itemdefid, count=RECENT_SALES),
        **_terms(itemdefid),
        **_listings(request, choice, frame.player),
        **_order_book(itemdefid),
        **_history(itemdefid, request.GET.get("range", "")),
    }
    if frame.player and frame.player.steamid:
        context["order"] = buy_orders.find(frame.player.steamid, itemdefid)
        context["watch"] = watchlist.find(frame.player.steamid, itemdefid)
    head = render_to_string("site/market/item_head.html", {"item": itemdef, "request": request})
    shown = (each.listing for each in (context["best"], *context["rows"]) if each)
    facts = Facts(itemdef, head, {each.pk: each.seller_id for each in shown})
    return parts.draw(request, "site/market/item_content.html", context, facts)


def _terms(itemdefid: int) -> dict[str, Any]:
    votes, is_barred = ItemDef.objects.values_list(
        usual_prices.VOTES_OF_ITEM,
        Exists(OfferBar.objects.filter(itemdef=itemdefid)),
    ).get(pk=itemdefid)
    usual_price = usual_prices.from_text(votes)
    return {"usual_price": usual_price, "takes_offers": not is_barred}


def _listings(request: HttpRequest, choice: Choice, player: Player | None) -> dict[str, Any]:
    steamid = player.steamid if player else None
    sent = inbox.read_sent(steamid, count=settings.OFFER_MAX_ACTIVE).rows if steamid else []
    offered = {each.listing_id: each.price for each in sent if each.status == Offer.Status.ACTIVE}
    countered = {
        each.listing_id: min(each.counter.price, each.asking_price)
        for each in sent
        if each.counter and each.counter.is_open
    }

    def row(listing: Listing) -> Row:
        is_own = listing.seller_id == steamid
        return Row(listing, is_own, offered.get(listing.pk), countered.get(listing.pk))

    queue = book.listings_of(choice.item.pk).select_related("asset", "seller", "least_price")
    if steamid is not None:
        queue = queue.annotate(seller_lock_end=trade_locks.seller_lock_end("seller"))
    if player:
        queue = queue.annotate(highest_bid=highest_for("asset__tags"))
    found = pages.of_rows(request, choice.of(queue), size=LISTINGS_PER_PAGE)
    rows = [row(listing) for listing in found.rows]
    starts_at_the_cheapest = not (choice.is_narrowed or choice.sort or pages.page_index(request))
    best = next((each for each in rows if starts_at_the_cheapest and not each.is_own), None)
    if best is None and (cheapest := queue.exclude(seller=steamid).first()):
        best = row(cheapest)
    tag_labels.expect(request, (each.listing.asset.tags for each in (best, *rows) if each))
    buyable = {each.listing.pk: each for each in (best, *rows) if each and not each.is_own}
    return {"rows": rows, "has_next": found.has_next, "best": best, "buyable": buyable.values()}


def _order_book(itemdefid: int) -> dict[str, Any]:
    asks, bids = summaries.ask_tiers(itemdefid), summaries.bid_tiers(itemdefid)
    deepest = max((tier.units.count for tier in asks + bids), default=1)

    def with_bars(tiers: list[Tier]) -> list[tuple[Tier, int]]:
        return [(tier, max(3, 100 * tier.units.count // deepest)) for tier in tiers]

    return {
        "asks": with_bars(asks),
        "bids": with_bars(bids),
        "lowest_price": asks[0].price if asks else None,
        "highest_bid": bids[0].price if bids else None,
    }


def _history(itemdefid: int, chosen: str) -> dict[str, Any]:
    chosen = chosen if chosen in DAYS_BY_RANGE else DEFAULT_RANGE
    days = DAYS_BY_RANGE[chosen]
    is_daily = days is not None and days <= LONGEST_RANGE_BY_DAY
    read = price_history.by_day if is_daily else price_history.by_week
    periods = read(itemdefid, days=days)
    chart = charts.draw(periods, today=clock.now().date(), step_days=1 if is_daily else 7)
    return {"ranges": RANGE_LABELS, "range": chosen, "chart": chart}

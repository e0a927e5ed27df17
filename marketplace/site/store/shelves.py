"""The store's front page."""

from functools import partial
from typing import NamedTuple

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from economy.base import folding
from economy.catalog import prices
from economy.catalog.bundles import parts_of
from economy.catalog.models import ItemDef
from economy.catalog.prices import Price, StoreItem
from economy.steam import web_api
from economy.store import goods
from economy.store.models import Order
from economy.store.quotes import Quote
from marketplace.site import pages
from marketplace.site.sign_in import sessions
from offers import paging

PAGE_SIZE = 48
ORDERS_SHOWN = 10


class Card(NamedTuple):
    itemdef: ItemDef
    price: Price
    contents: list[tuple[str, int]]  # of a bundle: each part's name and quantity
    quote: Quote | None = None


@never_cache
@require_safe
def show(request: HttpRequest) -> HttpResponse:
    items = [item for item in prices.store_prices() if goods.USD in item.prices]
    tag = request.GET.get("tag", "")
    chosen = [item for item in items if not tag or tag in item.tags]
    found = pages.read(
        request, partial(paging.page_of, chosen), size=PAGE_SIZE, total=lambda: len(chosen)
    )
    context = {
        "is_open": web_api.is_configured(),
        "is_sandbox": settings.STORE_SANDBOX,
        "lock_hours": settings.PURCHASE_TRADE_LOCK_HOURS,
        "packs": [(pack, Quote.of(pack)) for pack in goods.packs()],
        "tags": sorted(
            goods.label_tags(items, "english").items(), key=lambda pair: folding.sort_key(pair[1])
        ),
        "tag": tag,
        "cards": _cards(found.rows),
        "has_next": found.has_next,
    }
    if player := sessions.current_player(request):
        latest = Order.objects.filter(player=player).order_by("-pk")[:ORDERS_SHOWN]
        context["orders"] = latest.prefetch_related("lines")
    return render(request, "site/store/shelves.html", context)


def _cards(items: list[StoreItem]) -> list[Card]:
    parts = {item.itemdef.pk: parts_of(item.itemdef) for item in items}
    named = ItemDef.objects.filter(pk__in=[pk for each in parts.values() for pk, _ in each])
    names = dict(named.filter(hidden=False, game_only=False).values_list("pk", "name"))
    return [
        Card(
            item.itemdef,
            item.prices[goods.USD],
            [(names[pk], count) for pk, count in parts[item.itemdef.pk] if pk in names],
            Quote.of(good),
        )
        for item, good in zip(items, goods.from_items(items), strict=True)
    ]

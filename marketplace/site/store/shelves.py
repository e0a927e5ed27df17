"""The store's front page."""

from functools import partial
from typing import NamedTuple

from django.conf import settings
from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from economy.base import folding
from economy.catalog import names, prices
from economy.catalog.bundles import parts_of
from economy.catalog.models import ItemDef
from economy.catalog.prices import Price, StoreItem
from economy.steam import web_api
from economy.store import goods
from economy.store.models import Order, OrderLine
from economy.store.quotes import Quote
from marketplace.site import pages
from marketplace.site.sign_in import sessions
from marketplace.site.store import currency
from offers import paging

PAGE_SIZE = 48
ORDERS_SHOWN = 10


class Card(NamedTuple):
    itemdef: ItemDef
    price: Price
    contents: list[tuple[str, int]]  # of a bundle: each part's name and quantity
    quote: Quote | None = None
    currency: str = goods.USD

    @property
    def asked(self) -> str:
        return goods.format_price(self.price.amount, self.currency)

    @property
    def asked_before_sale(self) -> str:
        return goods.format_price(self.price.original or self.price.amount, self.currency)


@never_cache
@require_safe
def show(request: HttpRequest) -> HttpResponse:
    items, packs = prices.store_prices(), goods.packs()
    codes = set[str]().union(*(item.prices for item in items), *(pack.amounts for pack in packs))
    wallet = currency.of_visitor(request) if codes - {goods.USD} else goods.USD
    items = [item for item in items if item.prices.keys() & {wallet, goods.USD}]
    tag = request.GET.get("tag", "")
    chosen = [item for item in items if not tag or tag in item.tags]
    found = pages.read(
        request, partial(paging.page_of, chosen), size=PAGE_SIZE, total=lambda: len(chosen)
    )
    context = {
        "is_open": web_api.is_configured(),
        "is_sandbox": settings.STORE_SANDBOX,
        "lock_hours": settings.PURCHASE_TRADE_LOCK_HOURS,
        "packs": [_pack(pack, wallet) for pack in packs],
        "tags": sorted(
            goods.label_tags(items, names.reader_language()).items(),
            key=lambda pair: folding.sort_key(pair[1]),
        ),
        "tag": tag,
        "cards": _cards(found.rows, wallet),
        "has_next": found.has_next,
    }
    if player := sessions.current_player(request):
        latest = Order.objects.filter(player=player).order_by("-pk")[:ORDERS_SHOWN]
        lines = OrderLine.objects.select_related("itemdef")
        context["orders"] = latest.prefetch_related(Prefetch("lines", lines))
    return render(request, "site/store/shelves.html", context)


def _pack(pack: goods.Good, wallet: str) -> tuple[goods.Good, Quote, str]:
    """With its price, where that is not the credit that it gives."""
    code = goods.currency_to_charge([pack], wallet)
    price = "" if code == goods.USD else goods.format_price(pack.amounts[code], code)
    return pack, Quote.of(pack, code), price


def _cards(items: list[StoreItem], wallet: str) -> list[Card]:
    parts = {item.itemdef.pk: parts_of(item.itemdef) for item in items}
    named = ItemDef.objects.filter(pk__in=[pk for each in parts.values() for pk, _ in each])
    shown = {each.pk: each.shown_name for each in named if not each.is_secret}
    cards = []
    for item, good in zip(items, goods.from_items(items), strict=True):
        code = goods.currency_to_charge([good], wallet)
        contents = [(shown[pk], count) for pk, count in parts[item.itemdef.pk] if pk in shown]
        cards.append(Card(item.itemdef, item.prices[code], contents, Quote.of(good, code), code))
    return cards

"""Money, items and times as players read them: `{% load site_items %}`."""

import re
from datetime import datetime
from typing import Any

from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.text import capfirst

from economy.base import clock
from economy.base.money import format_cents
from economy.catalog import descriptions
from economy.catalog.models import ItemDef
from economy.ledger.marks.wallets import Marked
from economy.ledger.models import Asset
from economy.players.models import Player
from offers import market_items, pricing, sales, summaries
from offers.models import Listing

register = template.Library()

_COLOR = re.compile(r"#?([0-9a-fA-F]{6})")
_NEUTRAL_COLOR = "8a94a3"
_LOADABLE = re.compile(r"https?://|/(?![/\\])", re.IGNORECASE)
_SPANS = (("day", "days", 86400), ("hour", "hours", 3600), ("min", "min", 60))


@register.filter
def money(cents: int | None) -> str:
    return "\N{EM DASH}" if cents is None else format_cents(cents)


@register.filter
def signed_money(cents: int) -> str:
    sign = "\N{MINUS SIGN}" if cents < 0 else "+"
    return f"{sign}{format_cents(abs(cents))}"


@register.filter
def typed_money(cents: int | None) -> str:
    """As the value of a price field."""
    return "" if cents is None else f"{cents // 100}.{cents % 100:02}"


@register.filter
def ago(moment: datetime) -> str:
    spans = _spans((clock.now() - moment).total_seconds())
    return f"{spans[0]} ago" if spans else "just now"


@register.filter
def time_left(moment: datetime) -> str:
    return " ".join(_spans((moment - clock.now()).total_seconds())[:2]) or "under a minute"


@register.filter
def kind_of(itemdef: ItemDef) -> str:
    return itemdef.text("display_type")


@register.filter
def after_fee(price: int) -> int:
    return price - pricing.fee_per_unit(price)


@register.filter
def times(price: int, quantity: int) -> int:
    return price * quantity


@register.simple_tag
def fee_rate() -> str:
    return f"{settings.MARKET_FEE_BPS / 100:g}%"


@register.filter
def tag_words(tag: str) -> str:
    """`paint_color:dark_red` becomes `Paint color: Dark red`."""
    return ": ".join(capfirst(part.replace("_", " ")) for part in tag.split(":", 1))


@register.filter
def item_url(itemdef: ItemDef) -> str:
    """Empty for an item that the market has no page for."""
    return reverse("item", args=[itemdef.pk]) if market_items.includes(itemdef) else ""


@register.filter
def description(itemdef: ItemDef, asset: Asset | None = None) -> str:
    """With an asset, each `%name%` in it is that property."""
    return descriptions.render_html(
        itemdef.text("description"), asset.properties if asset else None
    )


@register.inclusion_tag("site/parts/particulars.html")
def particulars(
    tags: list[str], properties: dict[str, Any], item: ItemDef | None = None
) -> dict[str, Any]:
    """What makes one copy worth more or less than another."""
    return {
        "item": item,
        "tags": tags,
        "dynamic_properties": properties,
        "properties": summaries.shown_properties(properties).items(),
    }


@register.inclusion_tag("site/market/trade_lock.html")
def trade_lock_warning(
    buyer: Player,
    marked: Marked | None = None,
    listing: Listing | None = None,
    way: str = "order",
    total: int | None = None,
) -> dict[str, Any]:
    """`way` is `buy`, `offer` or `order`. An order's listing is the one that it would buy first.

    A cart has a `total` in place of a listing.
    """
    is_locking = sales.trade_lock_end(buyer.last_top_up_at, clock.now()) is not None
    context = {
        "is_locking": is_locking,
        "hours": settings.PURCHASE_TRADE_LOCK_HOURS,
        "way": way,
        "seller_lock_end": getattr(listing, "seller_lock_end", None),
    }
    if marked is None:
        return context
    least, most = 1, marked.unmarked + marked.amount
    if total is not None:
        least = most = total
    elif listing and way == "buy":
        least, most = listing.price, listing.price * listing.quantity
    elif listing and way == "offer":
        most = listing.price
    return context | {
        "unmarked": marked.unmarked,
        "soonest_end": marked.lock_end(least),
        "latest_end": marked.lock_end(most),
    }


@register.inclusion_tag("site/parts/art.html")
def item_art(itemdef: ItemDef, size: str = "") -> dict[str, Any]:
    """The icon on a glow of the item's colour. `size` is `small`, `large` or left out."""
    url = (size == "large" and itemdef.text("icon_url_large")) or itemdef.text("icon_url")
    color = _COLOR.fullmatch(itemdef.text("name_color"))
    return {
        "url": url if _LOADABLE.match(url) else "",
        "color": color[1] if color else _NEUTRAL_COLOR,
        "size": size,
    }


def _spans(seconds: float) -> list[str]:
    spans, rest = [], max(0, int(seconds))
    for one, many, length in _SPANS:
        count, rest = divmod(rest, length)
        if count:
            spans.append(f"{count} {one if count == 1 else many}")
    return spans

"""Money, items and times as players read them: `{% load site_items %}`."""

import re
from datetime import date, datetime
from typing import Any

from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.text import capfirst

from economy.base import clock
from economy.base.numbers import format_money, localize_digits
from economy.catalog import descriptions, names
from economy.catalog.models import ItemDef
from economy.ledger.marks.wallets import Marked
from economy.ledger.models import Asset
from economy.players.models import Player
from marketplace.site.locales import times as local_times
from offers import market_items, pricing, sales, summaries
from offers.models import Listing

register = template.Library()

_COLOR = re.compile(r"#?([0-9a-fA-F]{6})")
_NEUTRAL_COLOR = "8a94a3"
_LOADABLE = re.compile(r"https?://|/(?![/\\])", re.IGNORECASE)


@register.filter
def money(cents: int | None) -> str:
    return "\N{EM DASH}" if cents is None else format_money(cents)


@register.filter
def signed_money(cents: int) -> str:
    sign = "\N{MINUS SIGN}" if cents < 0 else "+"
    return f"{sign}{format_money(abs(cents))}"


@register.filter
def typed_money(cents: int | None) -> str:
    """As the value of a price field. It reads back the same in every language."""
    return localize_digits(plain_money(cents))


@register.filter
def plain_money(cents: int | None) -> str:
    """As the value of a hidden field."""
    return "" if cents is None else f"{cents // 100}.{cents % 100:02}"


@register.filter
def ago(moment: datetime) -> str:
    return local_times.ago((clock.now() - moment).total_seconds())


@register.filter
def time_left(moment: datetime) -> str:
    return local_times.span((moment - clock.now()).total_seconds())


@register.filter
def day(when: date | None) -> str:
    return local_times.format_day(when) if when else ""


@register.filter
def full_day(when: date | None) -> str:
    return local_times.format_day(when, with_year=True) if when else ""


@register.filter
def moment(when: datetime | None) -> str:
    return local_times.format_moment(when) if when else ""


@register.filter
def full_moment(when: datetime | None) -> str:
    return local_times.format_moment(when, with_year=True) if when else ""


@register.filter
def day_and_time(when: datetime) -> str:
    return local_times.format_day_and_time(when)


@register.filter
def time_of_day(when: datetime) -> str:
    return local_times.format_time(when)


@register.filter
def number(count: int | summaries.Units) -> str:
    """Units may have stopped short, as `1,000+` has."""
    return localize_digits(f"{count:,}" if isinstance(count, int) else str(count))


@register.filter
def kind_of(itemdef: ItemDef) -> str:
    return itemdef.text("display_type", names.reader_language())


@register.filter
def after_fee(price: int) -> int:
    return pricing.after_fee(price)


@register.filter
def times(price: int, quantity: int) -> int:
    return price * quantity


@register.simple_tag
def fee_rate() -> str:
    return localize_digits(f"{settings.MARKET_FEE_BPS / 100:g}%")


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
        itemdef.text("description", names.reader_language()), asset.properties if asset else None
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

"""Money, items and times as players read them: `{% load site_items %}`."""

import re
from datetime import datetime
from typing import Any

from django import template

from economy.base import clock
from economy.base.money import format_cents
from economy.catalog.models import ItemDef

register = template.Library()

_COLOR = re.compile(r"#?([0-9a-fA-F]{6})")
_NEUTRAL_COLOR = "8a94a3"
_LOADABLE = re.compile(r"https?://|/(?![/\\])", re.IGNORECASE)
_SPANS = (("d", 86400), ("h", 3600), ("min", 60))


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
    for unit, length in _SPANS:
        count, rest = divmod(rest, length)
        if count:
            spans.append(f"{count} {unit}")
    return spans

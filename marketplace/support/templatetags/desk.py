"""How the desk's pages write times, sums and links."""

import json
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.timesince import timesince

from economy.base import clock
from economy.base.money import format_cents
from economy.ledger.holders import Account
from economy.ledger.rollback import Effect, Preview
from economy.players.models import Player
from marketplace.support import wording
from offers.models import Sale

register = template.Library()
register.filter("cents", format_cents)
register.filter("money", wording.money)


@register.filter
def when(moment: datetime | None) -> str:
    if moment is None:
        return ""
    moment = moment.astimezone(UTC)
    shown = f"{moment:%Y-%m-%d %H:%M}"
    return format_html('<time title="{}:{} UTC">{}</time>', shown, f"{moment:%S}", shown)


@register.filter
def player_link(player: Player | None) -> str:
    """Anyone can take anyone's name, so the id is in the tooltip. `bdi` contains a name's order."""
    if not player:
        return ""
    address = reverse("admin:player", args=[player.pk])
    return format_html('<a href="{}" title="{}"><bdi>{}</bdi></a>', address, player.pk, player)


@register.filter
def posting_link(posting_id: int) -> str:
    address = reverse("admin:posting", args=[posting_id])
    return format_html('<a href="{}">#{}</a>', address, posting_id)


@register.filter
def asset_link(asset_id: int) -> str:
    address = reverse("admin:asset", args=[asset_id])
    return format_html('<a class="tag" href="{}">asset {}</a>', address, asset_id)


@register.filter
def ago(moment: datetime) -> str:
    is_recent = clock.now() - moment < timedelta(minutes=1)
    return "just now" if is_recent else f"{timesince(moment, clock.now(), depth=1)} ago"


@register.filter
def units(row: Any) -> str:
    return wording.units(row.quantity, row.itemdef)


@register.filter
def total(sale: Sale) -> str:
    return format_cents(sale.price * sale.quantity)


@register.filter
def charge(hundredths: int, currency: str) -> str:
    return f"{format_cents(hundredths).removeprefix('$')} {currency}"


@register.filter
def as_text(value: Any) -> str:
    if value is None:
        return "not set"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


@register.filter
def pairs(details: dict[str, Any]) -> list[tuple[str, str]]:
    """In a template, `details.items` would give the detail of that name."""
    return [(name, as_text(value)) for name, value in details.items()]


@register.filter
def by_player(preview: Preview) -> list[tuple[Player | None, list[tuple[str, str]]]]:
    """Each player's sentences with their tones. The site's own come under None."""
    players = Player.objects.in_bulk({each.steamid for each in preview.effects} - {None})
    groups = defaultdict(list)
    for effect, sentence in zip(preview.effects, preview.sentences(), strict=True):
        groups[players.get(effect.steamid)].append((sentence, _tone(effect)))
    return list(groups.items())


def _tone(effect: Effect) -> str:
    if effect.is_minted or (effect.account == Account.DEBT and effect.change < 0):
        return "notable"
    if effect.account != Account.PLAYER:
        return "plain"
    return "gain" if effect.change > 0 else "loss"

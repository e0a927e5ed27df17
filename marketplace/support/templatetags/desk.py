"""How the desk's pages write times, sums and links."""

import json
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from functools import cache
from html import escape
from typing import Any

from django import template
from django.db.models import Model
from django.utils.safestring import SafeString
from django.utils.timesince import timesince

from economy.base import clock
from economy.base.money import format_cents
from economy.ledger.holders import Account
from economy.ledger.models import Posting
from economy.ledger.rollback import Effect, Preview
from economy.players.models import Player
from marketplace.support import wording
from marketplace.support.addresses import address_of
from marketplace.support.timeline import Event, Line, Side
from offers.models import Sale

_SIGNS = {"gain": "+", "loss": "\N{MINUS SIGN}", "": ""}

register = template.Library()
register.filter("cents", format_cents)
register.filter("money", wording.money)


@register.filter
def when(moment: datetime | None) -> str:
    if moment is None:
        return ""
    exact = moment.astimezone(UTC).isoformat(" ")[:19]
    return SafeString(f'<time title="{exact} UTC">{exact[:16]}</time>')


@register.filter
def address(pk: int, page: str) -> str:
    return SafeString(address_of(pk, page))


@register.filter
def label(row: Model, field: str) -> str:
    """What `get_<field>_display` gives, which lists the field's choices at each call."""
    value = getattr(row, field)
    return str(_labels(type(row), field).get(value, value))


@cache
def _labels(model: type[Model], field: str) -> dict[object, object]:
    found: Any = model._meta.get_field(field)
    return dict(found.flatchoices)


@register.filter
def player_link(player: Player | None) -> str:
    """Anyone can take anyone's name, so the id is in the tooltip. `bdi` contains a name's order."""
    if not player:
        return ""
    page, name = address_of(player.pk, "player"), escape(str(player))
    return SafeString(f'<a href="{page}" title="{player.pk:d}"><bdi>{name}</bdi></a>')


@register.filter
def posting_link(posting_id: int) -> str:
    return SafeString(f'<a href="{address_of(posting_id, "posting")}">#{int(posting_id)}</a>')


@register.filter
def kind_link(posting: Posting) -> str:
    page, kind = address_of(posting.pk, "posting"), escape(label(posting, "kind"))
    return SafeString(f'<a href="{page}">{kind} #{posting.pk:d}</a>')


@register.filter
def asset_link(asset_id: int) -> str:
    page = address_of(asset_id, "asset")
    return SafeString(f'<a class="tag" href="{page}">asset {int(asset_id)}</a>')


@register.filter
def side(end: Side) -> str:
    owns = "\N{RIGHT SINGLE QUOTATION MARK}s " if end.player and end.place else ""
    return SafeString(f"{player_link(end.player)}{owns}{escape(end.place)}")


@register.filter
def moves(event: Event, most: int | None = None) -> str:
    """A timeline has so many moves that a template would take most of the page's time."""
    items = [_in_words(line) for line in event.lines[:most]]
    if len(items) < len(event.lines):
        page = address_of(event.posting.pk, "posting")
        items.append(f'<a href="{page}">All {len(event.lines)} moves</a>')
    listed = "".join(f"<li>{each}</li>" for each in items)
    return SafeString(f'<ul class="moves">{listed}</ul>')


def _in_words(line: Line) -> str:
    """A player's own end of a move goes without saying."""
    words = [f'<b class="{line.tone}">{_SIGNS[line.tone]}{escape(line.what)}</b>']
    if line.is_modification:
        words.append("changed")
    else:
        words += [] if line.tone == "loss" else ["from", side(line.source)]
        words += [] if line.tone == "gain" else ["to", side(line.target)]
    if line.asset_id:
        words.append(asset_link(line.asset_id))
    return " ".join(words)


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

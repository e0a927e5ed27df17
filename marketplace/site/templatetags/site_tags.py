"""Tags, accessories and what a crate holds, as players read them: `{% load site_tags %}`."""

from collections.abc import Iterable
from math import ceil, log10
from typing import Any, NamedTuple

from django import template
from django.template import Context
from django.template.defaultfilters import floatformat

from economy.catalog import accessories, descriptions, odds
from economy.catalog.labels import Label, Labels
from economy.catalog.models import ItemDef
from marketplace.site import tag_labels

register = template.Library()

_MOST_DECIMALS = 8


class Accessory(NamedTuple):
    itemdef: ItemDef
    name: str
    description: str


class Copy(NamedTuple):
    labels: list[Label]
    accessories: list[Accessory]
    described: set[str]  # the properties that its accessories show


@register.simple_tag(takes_context=True)
def labels_of(context: Context, tags: Iterable[str], item: ItemDef | None = None) -> list[Label]:
    return _labels(context).shown(tags, item)


@register.simple_tag(takes_context=True)
def copy_of(
    context: Context, item: ItemDef | None, tags: list[str], properties: dict[str, Any]
) -> Copy:
    labels = _labels(context)
    attached = labels.accessories.attached(item, tags) if item else {}
    copy = Copy(labels.shown(tag for tag in tags if tag not in attached), [], set())
    for each in attached.values():
        text = each.text(accessories.DESCRIPTION, labels.language)
        name = each.text("name", labels.language) or each.name
        copy.accessories.append(Accessory(each, name, descriptions.render_html(text, properties)))
        copy.described.update(key for key in properties if f"%{key}%" in text)
    return copy


@register.filter
def has_odds_page(item: ItemDef) -> bool:
    return odds.is_crate(item) and not item.is_secret


@register.filter
def percent(chance: float) -> str:
    """With enough digits that what is rare never reads as 0, nor what is likely as certain."""
    nearest_end = 100 * min(chance, 1 - chance)
    decimals = max(2, 1 + ceil(-log10(nearest_end))) if nearest_end > 0 else 2
    return f"{floatformat(100 * chance, -min(decimals, _MOST_DECIMALS))}%"


def _labels(context: Context) -> Labels:
    return tag_labels.of(getattr(context, "request", None))

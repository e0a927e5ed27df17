"""Link previews, and menus of tags: `{% load site_finding %}`."""

import html
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple
from urllib.parse import urljoin

from django import template
from django.conf import settings
from django.template import Context
from django.utils.html import strip_tags
from django.utils.text import Truncator

from economy.catalog.labels import Label, in_categories
from economy.catalog.models import ItemDef
from marketplace.site import tag_labels
from marketplace.site.templatetags import site_items

register = template.Library()

LONGEST_SUMMARY = 200


class Menu(NamedTuple):
    category_name: str
    options: list[Label]
    chosen: str


@register.inclusion_tag("site/parts/link_preview.html", takes_context=True)
def link_preview(
    context: Context, title: str, summary: str, item: ItemDef | None = None
) -> dict[str, Any]:
    """An item's own description wins. No price is named, since chat apps keep a preview."""
    image, path = "", context.get("path") or context["request"].path
    if item:
        markup = site_items.description(item).replace("<", " <")
        summary = " ".join(html.unescape(strip_tags(markup)).split()) or summary
        image = site_items.item_art(item, "large")["url"]
    return {
        "site_name": settings.SITE_NAME,
        "title": title,
        "summary": Truncator(summary).chars(LONGEST_SUMMARY),
        "path": path,
        "url": settings.SITE_URL + path,
        "image": urljoin(settings.SITE_URL, image) if image.startswith("/") else image,
    }


@register.simple_tag(takes_context=True)
def tag_menus(
    context: Context, item: ItemDef, tags: Iterable[str], chosen: Sequence[str]
) -> list[Menu]:
    """One for each category, or for each of its chosen tags. A chosen tag is never left out."""
    labels = tag_labels.of(context["request"]).shown([*tags, *chosen], item)
    named = {each.tag for each in labels}
    labels += [Label(tag, *tag.partition(":")[::2]) for tag in chosen if tag not in named]
    return [
        Menu(options[0].category_name, options, tag)
        for options in in_categories(labels)
        for tag in [each.tag for each in options if each.tag in chosen] or [""]
    ]

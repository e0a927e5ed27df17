"""Tags, accessories and what a crate holds, as players read them: `{% load site_tags %}`."""

from collections.abc import Iterable

from django import template
from django.template import Context

from economy.catalog.labels import Label
from economy.catalog.models import ItemDef
from marketplace.site import tag_labels

register = template.Library()


@register.simple_tag(takes_context=True)
def labels_of(context: Context, tags: Iterable[str], item: ItemDef | None = None) -> list[Label]:
    return tag_labels.of(getattr(context, "request", None)).shown(tags, item)

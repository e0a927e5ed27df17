"""The lines that Steam shows under an item's name.

None is of the type `html`, which Steam does not escape: a property can hold a player's words.
"""

from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import urljoin

from django.conf import settings
from django.utils.translation import gettext

from economy.callbacks.calls import Answer
from economy.catalog import accessories, descriptions, odds
from economy.catalog.models import ItemDef

MOST_PRIZES = 100


def of_text(bbcode: str, properties: Mapping[str, Any]) -> list[Answer]:
    return [_line(line) for line in descriptions.render_plain(bbcode, properties).splitlines()]


def of_accessories(
    attached: Iterable[ItemDef], properties: Mapping[str, Any], language: str
) -> list[Answer]:
    lines = []
    for accessory in attached:
        if icon := accessory.text("icon_url"):
            lines.append({"type": "image", "value": urljoin(settings.SITE_URL, icon)})
        lines.append(_name(accessory, language))
        lines += of_text(accessory.text(accessories.DESCRIPTION, language), properties)
    return lines


def of_contents(crate: ItemDef, language: str) -> list[Answer]:
    """The likeliest first, as Valve lists them."""
    found = odds.of_crates([crate]).get(crate.pk)
    if not found or not found.prizes:
        return []
    named = [itemdef for itemdef, _ in found.prizes if not itemdef.hidden][:MOST_PRIZES]
    lines = [_line(gettext("Can contain:")), *(_name(each, language) for each in named)]
    if rest := len(found.prizes) - len(named):
        lines.append(_line(gettext("Other items: %(count)s") % {"count": rest}))
    return lines


def _name(itemdef: ItemDef, language: str) -> Answer:
    color = itemdef.text("name_color").removeprefix("#")
    return _line(itemdef.text("name", language) or itemdef.name) | (
        {"color": color} if color else {}
    )


def _line(text: str) -> Answer:
    return {"type": "text", "value": text or " "}

"""Items in the shapes that bots know.

Those shapes were made for other games. Each of their fields is filled from the first of these that
has its name: the asset's properties, its tags, the definition's tags, the definition's properties.
"""

import html
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypedDict

from django.conf import settings
from django.utils.text import slugify

from economy.catalog.models import ItemDef
from economy.ledger.models import Asset
from offers import summaries

IN_INVENTORY, ON_SALE = 0, 1
_NO = ("0", "false", "no")


class Item(TypedDict):
    name: str
    effect: str
    url: str
    game: int
    quality: str
    image: str
    type: str
    craftable: int


class Copy(TypedDict):
    wear: float | None
    sheen: str
    killstreaker: str
    spell: str
    parts: str | None
    html: str | None


class Particulars(TypedDict):
    """What sets an asset apart from others of its item, whatever the game calls it."""

    tags: list[str]
    properties: dict[str, str]


class Traits(dict[str, Any]):
    def text(self, name: str) -> str:
        value = self.get(name)
        return str(value) if isinstance(value, str | int | float) else ""

    def number(self, name: str) -> float | None:
        try:
            number = float(self.text(name))
        except ValueError:
            return None
        return number if math.isfinite(number) else None

    def whole(self, name: str) -> int:
        number = self.number(name) or 0
        return int(number) if abs(number) < 2**31 else 0

    def is_set(self, name: str, *, default: bool = False) -> int:
        return int(self.text(name).lower() not in _NO if self.text(name) else default)


class Look(NamedTuple):
    """What bots are told of an item, or of one asset of it."""

    item: Item
    copy: Copy
    traits: Traits

    def of_asset(self, tags: Sequence[str], properties: Mapping[str, Any]) -> "Look":
        if not tags and not properties:
            return self
        traits = Traits({**self.traits, **_by_category(tags), **properties})
        return _look(self.item["name"], self.item["url"], self.item["image"], traits)


_looks: dict[int, tuple[object, Look]] = {}  # by itemdefid, so no larger than the catalog


def look_of(itemdef: ItemDef) -> Look:
    # Valve's `type` says whether it is a bundle; what bots mean by it is `display_type`.
    own = {**itemdef.properties, "type": itemdef.text("display_type")}
    traits = Traits({**own, **_by_category(itemdef.tags)})
    url = f"{itemdef.pk}-{slugify(itemdef.name)}".rstrip("-")
    return _look(itemdef.name, url, absolute(itemdef.text("icon_url")), traits)


def look_of_asset(asset: Asset, itemdef: ItemDef) -> Look:
    return look_of(itemdef).of_asset(asset.tags, asset.properties)


def particulars_of(asset: Asset) -> Particulars:
    return {"tags": asset.tags, "properties": summaries.shown_properties(asset.properties)}


def cached_looks(versions: Mapping[int, object]) -> dict[int, Look]:
    """The looks of itemdefids, read again only when a definition's version has changed."""
    stale = [each for each in versions if each not in _looks or _looks[each][0] != versions[each]]
    if stale:
        for itemdef in ItemDef.objects.filter(pk__in=stale):
            _looks[itemdef.pk] = versions[itemdef.pk], look_of(itemdef)
    return {each: _looks[each][1] for each in versions}


def absolute(url: str) -> str:
    return settings.SITE_URL + url if url.startswith("/") and url[1:2] != "/" else url


def _look(name: str, url: str, image: str, traits: Traits) -> Look:
    item = Item(
        name=name,
        effect=traits.text("effect"),
        url=url,
        game=settings.STEAM_APP_ID,
        quality=traits.text("quality"),
        image=image,
        type=traits.text("type"),
        craftable=traits.is_set("craftable", default=True),
    )
    copy = Copy(
        wear=traits.number("wear"),
        sheen=traits.text("sheen"),
        killstreaker=traits.text("killstreaker"),
        spell=traits.text("spell"),
        parts=traits.text("parts") or None,
        # Its name invites a client to put it in a page.
        html=html.escape(traits.text("html")) or None,
    )
    return Look(item, copy, traits)


def _by_category(tags: Sequence[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for tag in tags:
        category, _, value = tag.partition(":")
        values[category] = f"{values[category]}, {value}" if category in values else value
    return values

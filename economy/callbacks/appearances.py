"""GetAssetClassInfo: how Steam shows a class."""

from collections.abc import Iterable
from datetime import datetime
from string import punctuation
from urllib.parse import quote, urljoin

from django.conf import settings
from django.utils.translation import gettext

from economy.base import clock
from economy.callbacks import description_lines
from economy.callbacks.calls import Answer, Call, Method
from economy.catalog import currencies, market_names
from economy.catalog.labels import Label, Labels
from economy.catalog.models import Currency, ItemDef
from economy.inventory import classes, definitions
from economy.inventory.classes import ItemClass
from economy.steam.languages import Language

NOTICE_COLOR = "FF4040"
_COLORS = ("name_color", "background_color")
_KEPT_IN_TAGS = punctuation.replace("%", "")


def get_asset_class_info(call: Call) -> Answer:
    shown = classes.parse_class(call.class_pairs())
    if isinstance(shown, int):
        return {"asset": _currency(currencies.get_currency(shown))}
    itemdef = definitions.get_itemdefs([shown.itemdefid])[shown.itemdefid]
    return {"asset": _item(itemdef, shown, call.language)}


def icon_of(itemdef: ItemDef, field: str = "icon_url") -> dict[str, str]:
    """The field, if it is set. Steam fetches the picture, so a path on this site is completed."""
    address = itemdef.text(field)
    return {field: urljoin(settings.SITE_URL, address)} if address else {}


def _currency(currency: Currency) -> Answer:
    return {
        "name": currency.name,
        "type": gettext("Currency"),
        "icon_url": "",
        "descriptions": [],
        "tradable": currency.tradable,
        "marketable": False,
    }


def _item(itemdef: ItemDef, shown: ItemClass, language: Language) -> Answer:
    name = itemdef.text("name", language.name) or itemdef.name
    lock = shown.tradable_after
    locked_until = lock if lock and lock > clock.now() else None
    can_leave = not (shown.is_sandbox or locked_until)
    labels = Labels(language.name)
    labels.accessories.expect([*itemdef.tags, *shown.tags])
    attached = labels.accessories.attached(itemdef, shown.tags).values()
    lines = _description(itemdef, shown, attached, language)
    return {
        "name": name,
        "type": itemdef.text("display_type", language.name),
        **{each: color for each in _COLORS if (color := itemdef.text(each).removeprefix("#"))},
        "icon_url": "",
        **icon_of(itemdef),
        **icon_of(itemdef, "icon_url_large"),
        "descriptions": lines + _notices(shown, locked_until),
        "tags": [_tag(label) for label in labels.shown([*itemdef.tags, *shown.tags], itemdef)],
        "tradable": itemdef.tradable and can_leave,
        "marketable": itemdef.marketable and can_leave,
        **(_market_terms(itemdef, shown, name) if itemdef.marketable else {}),
        **({"cache_expiration": f"{locked_until:%Y-%m-%dT%H:%M:%SZ}"} if locked_until else {}),
    }


def _description(
    itemdef: ItemDef, shown: ItemClass, attached: Iterable[ItemDef], language: Language
) -> list[Answer]:
    return [
        *description_lines.of_text(itemdef.text("description", language.name), shown.properties),
        *description_lines.of_accessories(attached, shown.properties, language.name),
        *description_lines.of_contents(itemdef, language.name),
    ]


def _notices(shown: ItemClass, locked_until: datetime | None) -> list[Answer]:
    if shown.is_sandbox:
        notice = gettext("From a test purchase. It can never be traded.")
    elif locked_until:
        notice = gettext("Tradable after %(time)s") % {"time": f"{locked_until:%Y-%m-%d %H:%M} UTC"}
    else:
        return []
    return [{"type": "text", "value": notice, "color": NOTICE_COLOR}]


def _tag(label: Label) -> Answer:
    """Steam's two internal names must be printable ASCII without spaces."""
    category, _, value = label.tag.partition(":")
    return {
        "internal_name": quote(value, safe=_KEPT_IN_TAGS),
        "category": quote(category, safe=_KEPT_IN_TAGS),
        "name": label.name,
        "category_name": label.category_name,
    }


def _market_terms(itemdef: ItemDef, shown: ItemClass, name: str) -> Answer:
    lock_days = classes.lock_days_of(itemdef.properties)
    is_commodity, has_own_tags = market_names.is_commodity(itemdef), bool(shown.tags)
    if is_commodity and has_own_tags:
        name = gettext("%(name)s (Unique)") % {"name": name}
    return {
        "market_name": name,
        "market_hash_name": market_names.hash_name(itemdef, has_own_tags=has_own_tags),
        "commodity": is_commodity and not has_own_tags,
        "market_tradable_restriction": lock_days,
        "market_marketable_restriction": lock_days,
    }


METHODS = [Method("GetAssetClassInfo", "GET", get_asset_class_info)]

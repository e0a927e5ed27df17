"""GetAssetClassInfo: how Steam shows a class."""

from datetime import datetime
from string import punctuation
from urllib.parse import quote, urljoin

from django.conf import settings
from django.utils.translation import gettext

from economy.base import clock
from economy.callbacks.calls import Answer, Call, Method
from economy.catalog import currencies, descriptions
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
    return {
        "name": name,
        "type": itemdef.text("display_type", language.name),
        **{each: color for each in _COLORS if (color := itemdef.text(each).removeprefix("#"))},
        "icon_url": "",
        **icon_of(itemdef),
        **icon_of(itemdef, "icon_url_large"),
        "descriptions": _description(itemdef, shown, language) + _notices(shown, locked_until),
        "tags": [_tag(tag) for tag in dict.fromkeys([*itemdef.tags, *shown.tags])],
        "tradable": itemdef.tradable and can_leave,
        "marketable": itemdef.marketable and can_leave,
        **(_market_terms(itemdef, shown, name) if itemdef.marketable else {}),
        **({"cache_expiration": f"{locked_until:%Y-%m-%dT%H:%M:%SZ}"} if locked_until else {}),
    }


def _description(itemdef: ItemDef, shown: ItemClass, language: Language) -> list[Answer]:
    """Always of the type `text`, which Steam escapes: a property can hold a player's words."""
    text = descriptions.render_plain(itemdef.text("description", language.name), shown.properties)
    return [{"type": "text", "value": line or " "} for line in text.splitlines()]


def _notices(shown: ItemClass, locked_until: datetime | None) -> list[Answer]:
    if shown.is_sandbox:
        notice = gettext("From a test purchase. It can never be traded.")
    elif locked_until:
        notice = gettext("Tradable after %(time)s") % {"time": f"{locked_until:%Y-%m-%d %H:%M} UTC"}
    else:
        return []
    return [{"type": "text", "value": notice, "color": NOTICE_COLOR}]


def _tag(tag: str) -> Answer:
    """Steam's two internal names must be printable ASCII without spaces."""
    category, _, value = tag.partition(":")
    return {
        "internal_name": quote(value, safe=_KEPT_IN_TAGS),
        "category": quote(category, safe=_KEPT_IN_TAGS),
        "name": _label(value),
        "category_name": _label(category),
    }


def _label(token: str) -> str:
    return token[:1].upper() + token[1:].replace("_", " ")


def _market_terms(itemdef: ItemDef, shown: ItemClass, name: str) -> Answer:
    lock_days = classes.market_lock_days(itemdef.properties.get(classes.MARKET_LOCK_PROPERTY))
    return {
        "market_name": name,
        "market_hash_name": itemdef.text("market_hash_name") or itemdef.name,
        "commodity": itemdef.properties.get("commodity") is True and not shown.tags,
        "market_tradable_restriction": lock_days,
        "market_marketable_restriction": lock_days,
    }


METHODS = [Method("GetAssetClassInfo", "GET", get_asset_class_info)]

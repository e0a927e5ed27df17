"""Valve's schema: how each known property is read, whichever way it was written."""

import re
import unicodedata
from collections.abc import Callable
from difflib import get_close_matches
from functools import lru_cache, partial
from typing import Any

from economy.base.errors import InvalidInput
from economy.base.parsing import INT64_MAX, UINT32_MAX, UINT64_MAX, make_storable, parse_int
from economy.catalog import grammars
from economy.catalog.importing.reports import Problem, quoted
from economy.catalog.models import ItemDef
from economy.steam import languages

MAX_TEXT_LENGTH = 100_000
MAX_NAME_LENGTH = 500  # a name, and each tag, must fit in an index entry
MAX_CUSTOM_DEPTH = 20

_FLAG_WORDS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_TYPES = {name.replace("_", ""): name for name in ItemDef.Type.values}
_COLOR = re.compile(r"#?([0-9a-fA-F]{6})(?:[0-9a-fA-F]{2})?")  # the last two are an opacity
_ADDRESS = re.compile(r"(https?://|/)[^\x00-\x1f]+", re.IGNORECASE)


def clean_properties(
    itemdefid: int, pairs: list[tuple[str, Any]], warnings: list[Problem]
) -> dict[str, Any]:
    """What cannot be read is left out, with a warning. So is what is empty, without one."""
    properties: dict[str, Any] = {}
    for name, written in pairs:
        if name in _NOT_PROPERTIES or (name in _READERS and is_unset(written)):
            continue
        try:
            value = read_property(name, written)
        except InvalidInput as error:
            shown = name if name.isprintable() and len(name) < 70 else quoted(name)
            warnings.append(Problem(f"{error}; the field is left out", itemdefid, shown))
            continue
        if value == "" and name in _READERS:
            continue
        if properties.get(name, value) != value:
            warnings.append(Problem("is given twice; the later value is used", itemdefid, name))
        properties[name] = value.strip() if isinstance(value, str) else value
    return {"type": ItemDef.Type.ITEM.value} | _without_defaults(itemdefid, properties)


def fold(name: str) -> str:
    """`icon_url`, `IconURL` and ` Icon Url ` all fold to the same."""
    return re.sub(r"[\s_\-\ufeff\u200b]", "", unicodedata.normalize("NFKC", name)).lower()


@lru_cache(maxsize=4096)
def name_of(key: str) -> str:
    """Valve's spelling of a known property. The studio's own keep their case."""
    return _NAMES.get(fold(key), key.strip())


@lru_cache(maxsize=4096)
def likely_meant(name: str) -> str | None:
    """The field of Valve's that a property of the studio's own looks like a slip for."""
    if name in _READERS or fold(name) in _NAMES:
        return None
    stem, _, suffix = name.partition("_")
    if (language := languages.find(suffix)) != languages.ENGLISH:  # as in `name_de`
        return _NAMES.get(fold(stem + language.name))
    if name[-1:].isdigit():  # as in `description2`
        return None
    return next((_NAMES[each] for each in get_close_matches(fold(name), _NAMES, 1, 0.87)), None)


def is_unset(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def read_number(value: Any, *, most: int = UINT32_MAX) -> int:
    number = value.strip().removesuffix(".0") if isinstance(value, str) else value
    if isinstance(number, float) and number.is_integer() and abs(number) < 2**53:
        number = int(number)
    try:
        return parse_int(number, "", most=most)
    except InvalidInput:
        raise _unexpected(value, f"a whole number from 0 to {most}") from None


read_itemdefid = partial(read_number, most=grammars.MAX_ITEMDEFID)


def read_tag_pattern(value: Any) -> str:
    patterns = grammars.parse_tag_patterns(_text(value, longest=MAX_NAME_LENGTH))
    if len(patterns) != 1:
        raise _unexpected(value, "one category, or one category:value")
    return patterns.pop()


def read_property(name: str, written: Any) -> Any:
    if name not in _READERS:
        _storable(name)
        return _custom(written)
    return _read_text(name, written) if isinstance(written, str) else _READERS[name](written)


@lru_cache(maxsize=4096)
def _read_text(name: str, written: str) -> Any:
    """A large catalog repeats the same few types, flags, colours, tags and prices."""
    return _READERS[name](written)


def _without_defaults(itemdefid: int, properties: dict[str, Any]) -> dict[str, Any]:
    """Drop what GetItemDefs fills in, so that its reply loads as the upload did."""
    fallback_name = properties.get("name_english") or f"Item {itemdefid}"
    name = properties.get("name_english") or properties.get("name") or fallback_name
    defaults: dict[str, tuple[Any, ...]] = {
        "quantity": (0, "0"),
        "flags": (0,),
        "workshopid": (0,),
        "name": (fallback_name,),
        "market_name": (name,),
        "market_hash_name": (name,),
    }
    return {key: value for key, value in properties.items() if value not in defaults.get(key, ())}


def _unexpected(value: Any, wanted: str) -> InvalidInput:
    return InvalidInput(f"expected {wanted}, not {quoted(value)}")


def _text(value: Any, *, longest: int = MAX_TEXT_LENGTH) -> str:
    if type(value) not in (str, int, float):
        raise _unexpected(value, "text")
    text = str(value).strip()
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _storable(text)).replace("\r\n", "\n")
    if len(text) > longest:
        raise _unexpected(value, f"at most {longest} characters")
    return text


def _storable(text: str) -> str:
    if make_storable(text) != text:
        raise _unexpected(text, "text with no NUL or broken Unicode")
    return text


def _flag(value: Any) -> bool:
    word = str(value).strip().lower().removesuffix(".0")
    if word not in _FLAG_WORDS:
        raise _unexpected(value, "true or false")
    return _FLAG_WORDS[word]


def _type(value: Any) -> str:
    if (folded := fold(_text(value)).rstrip(".")) not in _TYPES:
        raise _unexpected(value, f"one of {', '.join(_TYPES.values())}")
    return _TYPES[folded]


def _color(value: Any) -> str:
    if not (found := _COLOR.fullmatch(_text(value))):
        raise _unexpected(value, "six hex digits")
    return found[1]


def _address(value: Any) -> str:
    if not _ADDRESS.fullmatch(text := _text(value)):
        raise _unexpected(value, "an address that starts with https://, http:// or /")
    return text


def _instant(value: Any) -> str:
    return grammars.format_instant(grammars.parse_instant(_text(value)))


def _joined(value: Any) -> str:
    """A list may be written as text with semicolons, or as an array."""
    return ";".join(map(_text, value)) if isinstance(value, list) else _text(value)


def _list(value: Any, read: Callable[[str], str] = str) -> str:
    return grammars.format_list(map(read, grammars.parse_list(_joined(value))))


def _tags(value: Any) -> str:
    text = _joined(list(map(_tag, value)) if isinstance(value, list) else value)
    tags = dict.fromkeys(grammars.parse_tags(text))
    return grammars.format_list(_text(tag, longest=MAX_NAME_LENGTH) for tag in tags)


def _tag(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    parts = {fold(key): part for key, part in value.items()}
    if not parts.keys() >= {"tag", "value"}:
        raise _unexpected(value, 'category:value or {"tag": ..., "value": ...}')
    return f"{_text(parts['tag'])}:{_text(parts['value'])}"


def _grammar(parse: Callable[[str], Any], format_: Callable[[Any], str]) -> Callable[[Any], str]:
    def read(value: Any) -> str:
        text = _joined(value)
        parsed = parse(text)
        # The studio's own spelling, such as `7x1`, stays unless a space in it means something.
        tight = _list("".join(text.split()))
        return tight if tight == text or parse(tight) == parsed else format_(parsed)

    return read


def _custom(value: Any, depth: int = 0) -> Any:
    """Any JSON that comes back from PostgreSQL as it went in."""
    if depth > MAX_CUSTOM_DEPTH:
        raise InvalidInput(f"expected at most {MAX_CUSTOM_DEPTH} levels of lists and objects")
    match value:
        case str():
            return _storable(value)
        case list():
            return [_custom(each, depth + 1) for each in value]
        case dict():
            return {_storable(key): _custom(each, depth + 1) for key, each in value.items()}
        case int() | float() if not -INT64_MAX - 1 <= value <= UINT64_MAX:
            raise _unexpected(value, "a number that fits in 64 bits")
        case float():
            return int(value) if abs(value) >= 2**53 else value + 0.0  # jsonb has no -0.0
    return value


def _translated(*names: str) -> list[str]:
    return [*names, *(f"{name}_{language}" for name in names for language in languages.BY_NAME)]


NAME_FIELDS = frozenset(_translated("name"))
_FLAGS = (
    *("tradable", "marketable", "commodity", "hidden", "game_only", "store_hidden", "auto_stack"),
    *("use_bundle_price", "granted_manually", "use_drop_window", "use_drop_limit"),
)
_NUMBERS = (
    *("purchase_limit", "accessory_limit"),
    *("market_tradable_restriction", "market_marketable_restriction"),
    *("drop_interval", "drop_window", "drop_max_per_window", "drop_limit"),
)
_price = _grammar(grammars.parse_price, grammars.format_price)
_READERS: dict[str, Callable[[Any], Any]] = {
    "type": _type,
    **dict.fromkeys(NAME_FIELDS, partial(_text, longest=MAX_NAME_LENGTH)),
    **dict.fromkeys(_translated("description", "display_type", "accessory_description"), _text),
    **dict.fromkeys(("tag_generator_name", "accessory_tag"), _text),
    **dict.fromkeys(("market_name", "market_hash_name"), _text),
    **dict.fromkeys(_FLAGS, _flag),
    **dict.fromkeys(_NUMBERS, read_number),
    "purchase_bundle_discount": partial(read_number, most=100),
    "container_contents_generator": read_itemdefid,
    "workshopid": partial(read_number, most=UINT64_MAX),
    **dict.fromkeys(("name_color", "background_color"), _color),
    **dict.fromkeys(("icon_url", "icon_url_large"), _address),
    **dict.fromkeys((f"store_tags_{language}" for language in languages.BY_NAME), _joined),
    "store_images": partial(_list, read=_address),
    **dict.fromkeys(("store_tags", "tags_to_remove_on_tool_use", "allowed_tags_from_tools"), _list),
    "drop_start_time": _instant,
    "tags": _tags,
    "bundle": _grammar(grammars.parse_bundle, grammars.format_bundle),
    "exchange": _grammar(grammars.parse_exchange, grammars.format_exchange),
    "promo": _grammar(grammars.parse_promo, grammars.format_promo),
    "tag_generators": _grammar(grammars.parse_ids, grammars.format_list),
    "tag_generator_values": _grammar(grammars.parse_tag_values, grammars.format_tag_values),
    **dict.fromkeys(("price", "price_category"), _price),
}
# The ids are read elsewhere, and the times are Steam's record of its own copy.
_NOT_PROPERTIES = frozenset(("itemdefid", "appid", "Timestamp", "modified", "date_created"))
_NAMES = {fold(name): name for name in (*_READERS, *_NOT_PROPERTIES, "quantity")}

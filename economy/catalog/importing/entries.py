"""Finds the definitions in a document of any of the usual shapes, and gives each its id."""

from collections import defaultdict
from typing import Any, NamedTuple

from django.conf import settings

from economy.base.errors import InvalidInput
from economy.catalog.importing import decoding, fields
from economy.catalog.importing.reports import CatalogRefused, Problem, counted, listed, quoted

_CONTAINERS = ("items", "itemdefs", "itemdefjson", "response")
_SHAPES = (
    'Expected {"appid": ..., "items": [...]}, an array of definitions, an object keyed by'
    " itemdefid, or a GetItemDefs reply"
)


class Entry(NamedTuple):
    itemdefid: int
    pairs: list[tuple[str, Any]]  # known names in Valve's spelling; values as they were written


def find_entries(
    document: Any, warnings: list[Problem], *, may_be_none: bool = False
) -> list[Entry]:
    entries: list[Entry] = []
    positions: dict[int, int] = {}
    for position, (key, definition) in enumerate(_definitions(document, warnings), start=1):
        entry = _entry(position, key, definition)
        if (first := positions.setdefault(entry.itemdefid, position)) != position:
            raise CatalogRefused(
                f"Duplicate itemdefid {entry.itemdefid}: definitions {first} and {position} have it"
            )
        entries.append(entry)
    if not entries and not (may_be_none and _holds_only_labels(document)):
        raise CatalogRefused(f"The file holds no item definition{_keys_in(document)}. {_SHAPES}")
    warnings += _foreign_entries(entries)
    return entries


def _definitions(document: Any, warnings: list[Problem]) -> list[tuple[str | None, Any]]:
    """Each with the key that it was found under, if any."""
    while isinstance(document, dict):
        pairs = decoding.pairs_of(document)
        if _values(pairs, "itemdefid"):
            return [(None, document)]
        warnings += [
            Problem(f"The file's appid {_foreign(appid)}")
            for appid in _values(pairs, "appid")
            if _is_foreign(appid)
        ]
        contents = _values(pairs, *_CONTAINERS)
        if len(contents) > 1:
            raise CatalogRefused("The file has more than one list of items; join them")
        if not contents:
            return [pair for pair in pairs if _is_keyed_definition(*pair)]
        document = contents[0]
        if isinstance(document, str):
            document = decoding.parse_json(document, "The text of the file's item list")
    return [(None, each) for each in document] if isinstance(document, list) else []


def _holds_only_labels(document: dict[str, Any]) -> bool:
    """Any other list may be definitions under a name that is not known."""
    lists = (key for key, value in document.items() if value and isinstance(value, list))
    return all(fields.fold(key) == "taglabels" for key in lists)


def _keys_in(value: Any) -> str:
    """An object's keys and those of the first object within it, to show what stands there."""
    levels: list[str] = []
    while isinstance(value, dict | list) and value and len(levels) < 3:
        if isinstance(value, dict):
            levels.append(listed(map(quoted, value)))
        within = value.values() if isinstance(value, dict) else value
        value = next((each for each in within if isinstance(each, dict | list)), None)
    return f"; it has the keys {', and within them '.join(levels)}" if levels else ""


def _values(pairs: list[tuple[str, Any]], *names: str) -> list[Any]:
    return [value for key, value in pairs if fields.fold(key) in names]


def _is_keyed_definition(key: str, value: Any) -> bool:
    """Beside the definitions there may be notes, such as `appid` or `$schema`."""
    return key.strip().isdigit() or isinstance(value, dict)


def _entry(position: int, key: str | None, definition: Any) -> Entry:
    place = f"Definition {position}" if key is None else f"The definition under {quoted(key)}"
    if not isinstance(definition, dict):
        raise CatalogRefused(f"{place} is {quoted(definition)}, not an object")
    pairs = [(fields.name_of(name), value) for name, value in decoding.pairs_of(definition)]
    written = [value for name, value in pairs if name == "itemdefid"]
    if key is not None and (key.strip().isdigit() or not written):
        written.append(key)
    if not written:
        names = [f" ({quoted(value)})" for name, value in pairs if name == "name"]
        raise CatalogRefused(f"{place}{''.join(names[:1])} has no itemdefid{_keys_in(definition)}")
    try:
        itemdefids = sorted(set(map(fields.read_itemdefid, written)))
    except InvalidInput as error:
        keys = _keys_in(definition) if written == [key] else ""
        raise CatalogRefused(f"{place}, itemdefid: {error}{keys}. {_SHAPES}") from None
    if len(itemdefids) > 1:
        raise CatalogRefused(f"{place} has two itemdefids, {itemdefids[0]} and {itemdefids[1]}")
    return Entry(itemdefids[0], pairs)


def _foreign_entries(entries: list[Entry]) -> list[Problem]:
    """One warning for each other app, however many definitions name it."""
    itemdefids = defaultdict(list)
    for entry in entries:
        for name, value in entry.pairs:
            if name == "appid" and _is_foreign(value):
                itemdefids[_foreign(value)].append(entry.itemdefid)
    return [
        Problem(f"{message} ({counted(len(each), 'definition')} in all)", each[0], "appid")
        for message, each in itemdefids.items()
    ]


def _is_foreign(appid: Any) -> bool:
    try:
        return not fields.is_unset(appid) and fields.read_number(appid) != settings.STEAM_APP_ID
    except InvalidInput:
        return True


def _foreign(appid: Any) -> str:
    return f"is {quoted(appid)}, but STEAM_APP_ID is {settings.STEAM_APP_ID}"

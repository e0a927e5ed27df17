"""Writes a reply in each `format` that the Web API offers."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import orjson

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Format(NamedTuple):
    content_type: str
    write: Callable[[dict[str, Any]], str | bytes]


def _write_xml(document: dict[str, Any]) -> str:
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{_xml(document)}\n'


def _xml(value: Any) -> str:
    match value:
        case dict():
            return "".join(f"<{name}>{_xml(each)}</{name}>" for name, each in value.items())
        case list():
            return "".join(_xml({"message": each}) for each in value)
        case bool():
            return str(value).lower()
    # XML has no way to write these. Within `item_json`, JSON's escape means the same.
    return _NOT_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", escape(str(value)))


def _write_vdf(document: dict[str, Any]) -> str:
    return "".join(f"{line}\n" for line in _vdf_lines(document))


def _vdf_lines(node: dict[str, Any] | list[Any]) -> Iterator[str]:
    for name, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, dict | list):
            yield from (f'"{name}"', "{", *(f"\t{line}" for line in _vdf_lines(value)), "}")
        else:
            text = str(int(value) if isinstance(value, bool) else value)
            escaped = text.replace("\\", "\\\\").replace('"', '\\"')
            yield f'"{name}"\t"{escaped}"'


JSON = Format("application/json; charset=UTF-8", orjson.dumps)
BY_NAME = {
    "json": JSON,
    "xml": Format("text/xml; charset=UTF-8", _write_xml),
    "vdf": Format("text/vdf; charset=UTF-8", _write_vdf),
}

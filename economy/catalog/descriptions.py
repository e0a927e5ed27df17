"""An item's description: BBCode from the studio, and `%name%` for a dynamic property.

Properties are filled in after the BBCode is read, so a value that a player chose stays text.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any

from django.utils.safestring import SafeString

MAX_NESTING = 20

# Headings become bold lines, so that a description cannot disturb the outline of its page.
_HEADINGS = ("h1", "h2", "h3")
_ELEMENTS = {
    **{"b": "strong", "i": "em", "u": "u", "s": "s", "strike": "s", "code": "code"},
    **{"quote": "blockquote", "list": "ul", "olist": "ol"},
    **dict.fromkeys(_HEADINGS, "strong"),
}
_LISTS = ("list", "olist")
_BLOCKS = (*_HEADINGS, *_LISTS, "*", "quote", "p", "hr", "th", "td")
_KNOWN = {*_ELEMENTS, *_BLOCKS, "url", "color", "size", "spoiler", "noparse"}

_TAG = re.compile(r"\[(/?)([a-z][a-z0-9]{0,19}|\*)(?:[= ]([^\[\]\n]*))?\]", re.IGNORECASE)
# Dropped with its content, which is an address.
_MEDIA = re.compile(
    r"\[(img|previewyoutube|video)(?:[= ][^][]*)?\](?:[^][]*\[/\1\])?", re.IGNORECASE
)
_ADDRESS = re.compile(r"https?://[^\s<>\"]+", re.IGNORECASE)
# An address is matched only to be passed over: its escapes look like properties.
_PROPERTY = re.compile(r"https?://\S+|%(\w+)%", re.ASCII)
_BLOCK_EDGE = "\x00"
_BULLET = "\N{BULLET} "
_BREAK_BESIDE_A_BLOCK = re.compile(r"\n?(</?(?:ul|ol|blockquote)>)\n?")

Properties = Mapping[str, Any] | None


@dataclass
class _Node:
    tag: str = ""
    argument: str = ""
    children: list["_Node | str"] = field(default_factory=list)


def render_html(text: str, properties: Properties = None) -> SafeString:
    """Balanced HTML with no style, script or image. Put it in a `div`: it may hold lists."""
    html = _lines(_html(_parse(text), properties, is_linked=False))
    return SafeString(_BREAK_BESIDE_A_BLOCK.sub(r"\1", html).replace("\n", "<br>"))


def render_plain(text: str, properties: Properties = None) -> str:
    """The words alone, on their lines. It is not escaped."""
    return _lines(_plain(_parse(text), properties))


def fill_properties(text: str, properties: Properties = None) -> str:
    """Replace each `%name%` with that property, or with nothing when it is not set."""

    def fill(found: re.Match[str]) -> str:
        value = (properties or {}).get(found[1], "") if found[1] else found[0]
        return str(value).lower() if isinstance(value, bool) else str(value)

    return _PROPERTY.sub(fill, text)


def _tokens(text: str) -> Iterator[re.Match[str] | str]:
    """Tags and the text between them. Brackets that are no tag, as in `[Limited]`, are text."""
    found = list(_TAG.finditer(text))
    tags = _KNOWN | {each[2].lower() for each in found if each[1]}
    position, is_verbatim = 0, False
    for each in found:
        name = each[2].lower()
        is_prose = each[0][len(name) + 1] == " " and "=" not in each[0]  # [I was there]
        if name == "noparse" or (name in tags and not is_verbatim and not is_prose):
            is_verbatim = name == "noparse" and not each[1]
            yield text[position : each.start()]
            yield each
            position = each.end()
    yield text[position:]


def _parse(text: str) -> _Node:
    text = re.sub(r"\r\n?", "\n", text).replace(_BLOCK_EDGE, "")
    path = [_Node()]
    for token in _tokens(_MEDIA.sub("", text)):
        if isinstance(token, str):
            path[-1].children.append(token)
            continue
        name = token[2].lower()
        if token[1] or name == "*":
            _close(path, name)
        if not token[1] and len(path) <= MAX_NESTING:
            node = _Node(name, (token[3] or "").strip("\"' "))
            path[-1].children.append(node)
            if name != "hr":
                path.append(node)
    return path[0]


def _close(path: list[_Node], name: str) -> None:
    """Close the innermost open tag of that name, and all that was left open inside it."""
    for index in range(len(path) - 1, 0, -1):
        if path[index].tag == name:
            del path[index:]
            return
        if name == "*" and path[index].tag in _LISTS:
            return


def _lines(text: str) -> str:
    """Block edges become line breaks, and take the place of one that is there already."""
    blocks = (block.strip(" ") for block in text.split(_BLOCK_EDGE))
    trimmed = (block.removeprefix("\n").removesuffix("\n") for block in blocks)
    return "\n".join(filter(None, trimmed)).strip()


def _laid_out(node: _Node, inner: str) -> str:
    """An item outside any list is common in real catalogs, so each item has its own bullet."""
    if node.tag == "*":
        inner = f"{_BULLET}{_lines(inner)}"
    return f"{_BLOCK_EDGE}{inner}{_BLOCK_EDGE}" if node.tag in _BLOCKS else inner


def _plain(node: _Node | str, properties: Properties) -> str:
    if isinstance(node, str):
        return fill_properties(node, properties)
    return _laid_out(node, "".join(_plain(child, properties) for child in node.children))


def _html(node: _Node | str, properties: Properties, *, is_linked: bool) -> str:
    if isinstance(node, str):
        return escape(fill_properties(node, properties))
    address = "" if is_linked else _address(node)
    is_linked = is_linked or bool(address)
    children = [_html(child, properties, is_linked=is_linked) for child in node.children]
    if node.tag in _LISTS:
        items = (_lines(child).removeprefix(_BULLET) for child in children)
        children = [f"<li>{item}</li>" for item in items if item]
    inner = "".join(children)
    if address and inner.strip():
        return f'<a href="{escape(address)}" rel="nofollow noopener noreferrer">{inner}</a>'
    if (element := _ELEMENTS.get(node.tag)) and inner:
        inner = f"<{element}>{inner}</{element}>"
    return _laid_out(node, inner)


def _address(node: _Node) -> str:
    if node.tag != "url":
        return ""
    address = node.argument or "".join(c for c in node.children if isinstance(c, str)).strip()
    return address if _ADDRESS.fullmatch(address) else ""

"""Finds the strings that are marked for translation."""

import ast
import re
from pathlib import Path
from typing import NamedTuple

from django.utils.translation.template import templatize

ROOT = Path(__file__).parents[2]
PACKAGES = ("economy", "offers", "marketplace")

# The fields of a `Message` that each function's arguments fill.
_ARGUMENTS = {
    "_": ("text",),
    "gettext": ("text",),
    "ngettext": ("text", "plural"),
    "pgettext": ("context", "text"),
    "npgettext": ("context", "text", "plural"),
}
_STRING = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
# Django turns a template into blots and calls such as these.
_CALL = re.compile(rf"\b(?:{'|'.join(_ARGUMENTS)})\({_STRING}(?:, {_STRING})*(?:, count)?\)")


class Message(NamedTuple):
    text: str
    context: str | None = None
    plural: str = ""


def templates():
    """Those of players' pages."""
    folder = ROOT / "templates"
    return sorted([*folder.glob("*.html"), *folder.glob("site/**/*.html")])


def everywhere():
    """Each once. They are sorted, so that moving code leaves the catalogs alone."""
    sources = [
        path.read_text(encoding="utf-8")
        for package in PACKAGES
        for path in sorted((ROOT / package).rglob("*.py"))
    ]
    found = [each for source in sources if "gettext" in source for each in in_python(source)]
    for path in templates():
        found += in_template(path.read_text(encoding="utf-8"))
    return sorted(set(found), key=lambda each: (each.text.lower(), repr(each)))


def in_template(source):
    return in_python("\n".join(_CALL.findall(templatize(source))))


def in_python(source):
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda each: (each.lineno, each.col_offset)):
        name = getattr(call.func, "id", "").removesuffix("_lazy").removesuffix("_noop")
        given = dict(zip(_ARGUMENTS.get(name, ()), call.args, strict=False))
        if given and all(isinstance(each, ast.Constant) for each in given.values()):
            yield Message(**{field: each.value for field, each in given.items()})

"""A studio's own pages: `pages/NAME.md` in `BRANDING_DIR`, and `pages/LANGUAGE/NAME.md`."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import get_language
from markdown_it import MarkdownIt

from economy.base import keys
from marketplace.environment import CannotStart

_NAME = re.compile(r"[A-Za-z0-9_-]+")
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


class Page(NamedTuple):
    name: str
    title: str
    source: str
    digest: str  # of the source
    html: SafeString  # without the title


def every_page() -> list[Page]:
    """In the visitor's language, where the studio has written one."""
    return [find(name) or page for name, page in _pages_in("").items()]


def find(name: str) -> Page | None:
    page = original(name)
    return page and _pages_in(get_language() or "").get(name, page)


def original(name: str) -> Page | None:
    return _pages_in("").get(name)


def read_all() -> None:
    """At start-up, so that a bad file is named then and breaks no page."""
    for language in "", *dict(settings.LANGUAGES):
        _pages_in(language)


def _pages_in(language: str) -> dict[str, Page]:
    return _read_folder(settings.BRANDING_DIR / "pages" / language) if settings.BRANDING_DIR else {}


@cache
def _read_folder(folder: Path) -> dict[str, Page]:
    try:
        paths = sorted(folder.iterdir()) if folder.exists() else []
    except OSError as error:
        raise CannotStart(f"BRANDING_DIR: {folder} cannot be read: {error.strerror}") from None
    wanted = [path for path in paths if path.suffix == ".md" and not path.name.startswith(".")]
    return {path.stem: _read(path) for path in wanted}


def _read(path: Path) -> Page:
    if not _NAME.fullmatch(path.stem):
        raise CannotStart(f"BRANDING_DIR: name {path} with only letters, digits, - and _")
    try:
        source = path.read_text(encoding="utf-8-sig").replace("\0", "")
    except (OSError, UnicodeError) as error:
        raise CannotStart(f"BRANDING_DIR: {path} cannot be read as UTF-8: {error}") from None
    tokens, title = _MARKDOWN.parse(source), ""
    if tokens and tokens[0].tag == "h1":
        words = tokens[1].children or []
        title = "".join(each.content for each in words)
        tokens = tokens[3:]
    html = mark_safe(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))
    title = title or re.sub("[-_]", " ", path.stem).capitalize()
    return Page(path.stem, title, source, keys.digest(source), html)

"""The labels of tags, and the accessories on items, read once for each page."""

from collections.abc import Iterable

from django.http import HttpRequest

from economy.catalog import names
from economy.catalog.labels import Labels


def of(request: HttpRequest | None) -> Labels:
    """In the language that the page is written in."""
    labels = Labels(names.reader_language())
    kept: Labels = vars(request).setdefault("_tag_labels", labels) if request else labels
    return kept


def expect(request: HttpRequest, tag_lists: Iterable[Iterable[str]]) -> None:
    """A page that lists copies names their tags first, so that their accessories take one query."""
    of(request).accessories.expect(tag for tags in tag_lists for tag in tags)

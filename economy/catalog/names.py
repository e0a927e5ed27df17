"""Searching items by their names in every language, and sorting them in the reader's."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Q, TextField
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Coalesce, Collate
from django.utils import translation

from economy.base import folding, searching
from economy.steam import languages


def reader_language() -> str:
    """Steam's name for the language that the page is written in."""
    return languages.find(translation.get_language()).name


def matching(search: str, path: str = "") -> Q:
    """`path` leads from the rows to their item, as `itemdef__` does."""
    return searching.has_words(f"{path}search_text", search)


def order(path: str = "") -> Collate:
    """For `order_by`: by the name that the reader sees."""
    keys = (KeyTextTransform(each, f"{path}sort_keys") for each in (reader_language(), "english"))
    return Collate(Coalesce(*keys, output_field=TextField()), "C")


def fold(itemdef: Any) -> None:
    """Set a definition's `search_text` and `sort_keys` from its names."""
    names = {"english": itemdef.name} | _translations(itemdef.properties)
    untranslated = str(itemdef.properties.get("name") or "")
    itemdef.search_text = folding.search_text([*names.values(), untranslated])
    itemdef.sort_keys = {language: folding.sort_key(name) for language, name in names.items()}


def _translations(properties: Mapping[str, Any]) -> dict[str, str]:
    found = ((each, properties.get(f"name_{each}")) for each in languages.BY_NAME)
    return {language: str(name) for language, name in found if name}

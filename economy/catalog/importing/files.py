"""Reads one file, or several that are one catalog."""

from collections.abc import Sequence
from typing import NamedTuple

from economy.catalog.importing import decoding, entries, tag_labels
from economy.catalog.importing.reports import CatalogRefused, Problem


class File(NamedTuple):
    name: str
    data: bytes


class Found(NamedTuple):
    definitions: list[entries.Entry]
    labels: list[tag_labels.Entry]
    warnings: list[Problem]


def read_files(files: Sequence[File]) -> Found:
    """Where there are several, what is said of a file starts with its name."""
    if not files:
        raise CatalogRefused("Name at least one file")
    definitions: list[entries.Entry] = []
    labels: list[tag_labels.Entry] = []
    warnings: list[Problem] = []
    homes: dict[int, str] = {}
    for name, data in files:
        prefix = f"{name}: " if len(files) > 1 else ""
        try:
            found = _read_file(data)
        except CatalogRefused as refusal:
            raise CatalogRefused(f"{prefix}{refusal}") from None
        for itemdefid, _ in found.definitions:
            if itemdefid in homes:
                raise CatalogRefused(
                    f"Duplicate itemdefid {itemdefid}: {homes[itemdefid]} and {name} both have it"
                )
            homes[itemdefid] = name
        definitions += found.definitions
        labels += found.labels
        warnings += [
            each._replace(message=prefix + each.message) if each.itemdefid is None else each
            for each in found.warnings
        ]
    return Found(definitions, tag_labels.without_repeats(labels, warnings), warnings)


def _read_file(data: bytes) -> Found:
    warnings: list[Problem] = []
    document = decoding.read_document(data, warnings)
    labels = tag_labels.find_labels(document, warnings)
    return Found(
        entries.find_entries(document, warnings, may_be_none=bool(labels)), labels, warnings
    )

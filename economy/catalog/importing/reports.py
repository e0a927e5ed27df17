"""What an import has to say."""

import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from economy.base.errors import Refusal

MOST_PROBLEMS_IN_A_MESSAGE = 20
MOST_IDS_LISTED = 20

_brief = reprlib.Repr()
_brief.maxstring, _brief.maxlevel = 70, 2


class CatalogRefused(Refusal):
    code = "catalog_refused"


class Problem(NamedTuple):
    message: str
    itemdefid: int | None = None  # None when it concerns the file
    field: str = ""

    def __str__(self) -> str:
        if self.itemdefid is None:
            return self.message
        return f"Item {self.itemdefid}, {self.field}: {self.message}"


class FieldChange(NamedTuple):
    """None stands for a property that is not set."""

    name: str
    old: Any
    new: Any


class Change(NamedTuple):
    itemdefid: int
    name: str
    fields: Sequence[FieldChange] = ()  # empty for a new definition


@dataclass(frozen=True)
class Report:
    added: list[Change]
    changed: list[Change]
    unchanged: int
    absent: int  # stored, not in the file, and left alone
    warnings: list[Problem]
    labels: Sequence[FieldChange] = ()  # by tag

    @property
    def summary(self) -> str:
        total = len(self.added) + len(self.changed) + self.unchanged
        absent = f"; {self.absent} not in the file, left alone" if self.absent else ""
        labels = f"; {counted(len(self.labels), 'change')} to tag labels" if self.labels else ""
        return (
            f"{counted(total, 'definition')}: {len(self.added)} added, {len(self.changed)} changed,"
            f" {self.unchanged} unchanged{absent}{labels};"
            f" {counted(len(self.warnings), 'warning')}"
        )


def refusal_of(warnings: list[Problem]) -> CatalogRefused:
    lines = [f"A strict import allows no warning, and this file has {len(warnings)}:"]
    lines += map(str, warnings[:MOST_PROBLEMS_IN_A_MESSAGE])
    if len(warnings) > MOST_PROBLEMS_IN_A_MESSAGE:
        lines.append("A dry run that is not strict lists the rest.")
    return CatalogRefused("\n".join(lines))


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(values: Iterable[object], separator: str = ", ") -> str:
    texts = list(map(str, values))
    rest = f" and {len(texts) - MOST_IDS_LISTED} more" if len(texts) > MOST_IDS_LISTED else ""
    return separator.join(texts[:MOST_IDS_LISTED]) + rest


def quoted(value: object) -> str:
    """A value from the file, short and with no control character, for a message."""
    return _brief.repr(value)

"""A file's `tag_labels`: what players read for each category and tag, and in which order."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from economy.base.errors import InvalidInput
from economy.catalog.importing import decoding, fields
from economy.catalog.importing.reports import CatalogRefused, FieldChange, Problem, quoted
from economy.catalog.models import TagLabel


class Entry(NamedTuple):
    tag: str
    names: dict[str, str]
    hidden: bool

    @property
    def category(self) -> str:
        return self.tag.partition(":")[0]


def find_labels(document: Any, warnings: list[Problem]) -> list[Entry]:
    pairs = decoding.pairs_of(document) if isinstance(document, dict) else []
    entries = []
    for written in (value for key, value in pairs if fields.fold(key) == "taglabels"):
        if not isinstance(written, list | None):
            raise CatalogRefused(
                f'tag_labels: expected an array, as in [{{"tag": "rarity:rare", "name": "Rare"}}],'
                f" not {quoted(written)}"
            )
        for position, label in enumerate(written or [], start=1):
            try:
                entries.append(_entry(label))
            except InvalidInput as error:
                warnings.append(Problem(f"Tag label {position}: {error}; the label is left out"))
    return entries


def without_repeats(entries: Iterable[Entry], warnings: list[Problem]) -> list[Entry]:
    by_tag: dict[str, Entry] = {}
    for entry in entries:
        if by_tag.get(entry.tag, entry) != entry:
            message = f"The tag label {quoted(entry.tag)} is given twice; the later one is used"
            warnings.append(Problem(message))
        by_tag[entry.tag] = entry
    return list(by_tag.values())


def compare(incoming: list[Entry]) -> tuple[list[Entry], list[FieldChange]]:
    """All labels as the import would leave them, and how they differ from those stored.

    A category that it names is replaced whole. The others keep their labels and their places.
    """
    if not incoming:
        return [], []
    stored = TagLabel.objects.order_by("position").values_list(*Entry._fields)
    before, named = _by_category(Entry(*row) for row in stored), _by_category(incoming)
    in_turn = iter(named)
    order = [next(in_turn) if each in named else each for each in before] + list(in_turn)
    after = [entry for each in order for entry in named.get(each) or before[each]]
    old, new = _described(before), _described(_by_category(after))
    changes = [
        FieldChange(tag, old.get(tag), new.get(tag))
        for tag in new | old
        if old.get(tag) != new.get(tag)
    ]
    if list(before) != [each for each in order if each in before]:
        changes.append(FieldChange("the order of categories", list(before), order))
    return after, changes


def save(entries: list[Entry]) -> None:
    TagLabel.objects.all().delete()
    TagLabel.objects.bulk_create(
        TagLabel(position=position, **entry._asdict()) for position, entry in enumerate(entries)
    )


def _entry(label: Any) -> Entry:
    if not isinstance(label, dict):
        raise InvalidInput(f"expected an object with a tag, not {quoted(label)}")
    tag, properties = "", {}
    for key, value in label.items():
        name = fields.name_of(key)
        if fields.fold(key) == "tag":
            tag = fields.read_tag_pattern(value)
        elif name != "hidden" and name not in fields.NAME_FIELDS:
            raise InvalidInput(f"expected tag, name, name_<language> or hidden, not {quoted(key)}")
        elif not fields.is_unset(value):
            properties[name] = fields.read_property(name, value)
    if not tag:
        raise InvalidInput("it has no tag")
    hidden = properties.pop("hidden", False)
    return Entry(tag, properties, hidden)


def _by_category(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.category, []).append(entry)
    return groups


def _described(groups: dict[str, list[Entry]]) -> dict[str, dict[str, Any]]:
    return {
        tag: {"place": place, **dict(sorted(names.items())), **({"hidden": True} if hidden else {})}
        for group in groups.values()
        for place, (tag, names, hidden) in enumerate(group, start=1)
    }

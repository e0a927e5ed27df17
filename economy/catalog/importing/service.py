"""Compares files with the stored catalog, and writes the difference in one transaction."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import orjson
from django.db import transaction

from economy.base import clock, transactions
from economy.base.errors import Busy
from economy.base.sql import Statement, to_json
from economy.catalog import hooks
from economy.catalog.importing import checks, fields, files, reports, tag_labels
from economy.catalog.importing.files import File
from economy.catalog.importing.reports import Change, FieldChange, Problem, Report
from economy.catalog.models import ItemDef
from economy.events import writing
from economy.events.models import Name

BATCH_SIZE = 2000

Progress = Callable[[str, int, int], None]  # a stage's name, definitions done, and their total
Row = TypeVar("Row")

_COLUMNS = [column.attname for column in ItemDef._meta.concrete_fields]
_REPLACED = [column for column in _COLUMNS if column not in ("id", "created_at")]
_SAVE = Statement(
    "save_itemdefs",
    f"""INSERT INTO catalog_itemdef
        SELECT * FROM jsonb_populate_recordset(NULL::catalog_itemdef, %(rows)s::jsonb)
        ON CONFLICT (id) DO UPDATE SET {", ".join(f"{c} = excluded.{c}" for c in _REPLACED)}""",
)


def preview_import(
    data: bytes | Sequence[File], *, strict: bool = False, progress: Progress | None = None
) -> Report:
    """What `import_catalog` would do now, or the refusal that it would raise."""
    incoming, found = _read(data, progress)
    _, label_changes = tag_labels.compare(found.labels)
    return _compare(incoming, found.warnings, label_changes, strict=strict)


def import_catalog(
    data: bytes | Sequence[File], *, strict: bool = False, progress: Progress | None = None
) -> Report:
    """Add and replace what the files define, all or none. With `strict`, a warning refuses."""
    incoming, found = _read(data, progress)
    with transaction.atomic():
        # Two files that are each sound could make a bundle cycle between them.
        if not transactions.take_turn("catalog import"):
            raise Busy("Another import is running; try again when it is done")
        labels, label_changes = tag_labels.compare(found.labels)
        report = _compare(incoming, found.warnings, label_changes, strict=strict)
        if label_changes:
            tag_labels.save(labels)
        differing = [incoming[change.itemdefid] for change in (*report.added, *report.changed)]
        times = dict.fromkeys(("created_at", "modified_at"), clock.now())
        for batch in _batches(differing, "Writing", progress):
            rows = [{name: getattr(each, name) for name in _COLUMNS} | times for each in batch]
            _SAVE.run(rows=to_json(rows))
    if report.changed or report.labels:
        hooks.definitions_changed.run()
    if report.added or report.changed:
        hooks.definitions_saved.run()
    if report.added or report.changed or report.labels:
        writing.emit(Name.SITE_CHANGED)
    return report


def _read(
    data: bytes | Sequence[File], progress: Progress | None
) -> tuple[dict[int, ItemDef], files.Found]:
    found = files.read_files([File("", data)] if isinstance(data, bytes | bytearray) else data)
    incoming = {}
    for batch in _batches(found.definitions, "Reading", progress):
        for itemdefid, pairs in batch:
            properties = fields.clean_properties(itemdefid, pairs, found.warnings)
            incoming[itemdefid] = ItemDef.from_properties(itemdefid, properties)
    return incoming, found


def _compare(
    incoming: dict[int, ItemDef],
    warnings: list[Problem],
    labels: list[FieldChange],
    *,
    strict: bool,
) -> Report:
    stored = dict(ItemDef.objects.values_list("pk", "properties"))
    unread = {(each.itemdefid, each.field) for each in warnings}
    warnings = warnings + checks.check_catalog(incoming, stored, unread)
    warnings.sort(key=lambda problem: -1 if problem.itemdefid is None else problem.itemdefid)
    if strict and warnings:
        raise reports.refusal_of(warnings)
    added, changed = [], []
    for itemdefid, itemdef in sorted(incoming.items()):
        if itemdefid not in stored:
            added.append(Change(itemdefid, itemdef.name))
        elif differences := _differences(stored[itemdefid], itemdef.properties):
            changed.append(Change(itemdefid, itemdef.name, differences))
    unchanged = len(incoming) - len(added) - len(changed)
    absent = len(stored.keys() - incoming.keys())
    return Report(added, changed, unchanged, absent, warnings, labels)


def _differences(old: dict[str, Any], new: dict[str, Any]) -> list[FieldChange]:
    if _is_same(old, new):
        return []
    return [
        FieldChange(name, old.get(name), new.get(name))
        for name in sorted(old.keys() | new.keys())
        if (name in old) != (name in new) or not _is_same(old[name], new[name])
    ]


def _is_same(old: Any, new: Any) -> bool:
    """As JSON, since Python holds 1, 1.0 and True equal."""
    option = orjson.OPT_SORT_KEYS
    return orjson.dumps(old, option=option) == orjson.dumps(new, option=option)


def _batches(rows: list[Row], stage: str, progress: Progress | None) -> Iterator[list[Row]]:
    for start in range(0, len(rows), BATCH_SIZE):
        yield rows[start : start + BATCH_SIZE]
        if progress:
            progress(stage, min(start + BATCH_SIZE, len(rows)), len(rows))

"""How the commands that load a catalog show their work."""

from django.core.management.base import BaseCommand

from economy.catalog import importing

MOST_CHANGES_LISTED = 50
LEAST_WORTH_PROGRESS = 2000  # definitions; fewer load before a line could be read


def progress_of(command: BaseCommand) -> importing.Progress:
    def show(stage: str, done: int, total: int) -> None:
        if total >= LEAST_WORTH_PROGRESS:
            command.stdout.write(f"{stage}: {done} of {total}")
            command.stdout.flush()

    return show


def show_report(command: BaseCommand, report: importing.Report, *, with_changes: bool) -> None:
    for warning in report.warnings:
        command.stdout.write(f"Warning: {warning}", command.style.WARNING)
    if with_changes:
        _show_changes(command, "Add", report.added)
        _show_changes(command, "Change", report.changed)
        for tag, old, new in report.labels[:MOST_CHANGES_LISTED]:
            command.stdout.write(f"Label {tag!r}: {old!r} -> {new!r}")
    command.stdout.write(f"{report.summary}.")


def _show_changes(command: BaseCommand, verb: str, changes: list[importing.Change]) -> None:
    for change in changes[:MOST_CHANGES_LISTED]:
        command.stdout.write(f"{verb} {change.itemdefid} {change.name!r}")
        for name, old, new in change.fields:
            command.stdout.write(f"    {repr(name)[1:-1]}: {old!r} -> {new!r}")
    if len(changes) > MOST_CHANGES_LISTED:
        command.stdout.write(f"{verb} {len(changes) - MOST_CHANGES_LISTED} more")

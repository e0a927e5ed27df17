from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from economy.base.commands import ServiceCommand
from economy.catalog import importing
from economy.catalog.management import reporting


class Command(ServiceCommand):
    help = "Load item definitions in Valve's schema. Those that the files lack are left alone."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", type=Path, nargs="+", metavar="FILE", help="several are one catalog"
        )
        parser.add_argument("--dry-run", action="store_true", help="show what would change")
        parser.add_argument("--strict", action="store_true", help="refuse a file with warnings")

    def handle(
        self, *args: Any, file: Path | list[Path], dry_run: bool, strict: bool, **options: Any
    ) -> None:
        load = importing.preview_import if dry_run else importing.import_catalog
        paths = file if isinstance(file, list) else [file]
        files = [importing.File(str(path), _read(path)) for path in paths]
        report = load(files, strict=strict, progress=reporting.progress_of(self))
        reporting.show_report(self, report, with_changes=dry_run or options["verbosity"] > 1)
        if dry_run:
            self.stdout.write("This was a dry run: nothing was written.")


def _read(file: Path) -> bytes:
    """One byte past the limit is enough for the importer to refuse it."""
    try:
        with file.open("rb") as stream:
            return stream.read(importing.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise importing.CatalogRefused(f"Cannot read {file}: {error.strerror}") from None

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError, call_command

from economy.base.commands import ServiceCommand
from marketplace.demo import database
from marketplace.operations import backups, upgrades


class Command(ServiceCommand):
    help = "Load a backup into an empty database, migrate it and audit it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        if not database.is_empty():
            raise CommandError(
                "This database is not empty; restore into a new TRADEPOST_DATA_DIR or DATABASE_URL"
            )
        backups.restore(options["file"])
        upgrades.migrate()
        self.stdout.write(f"Restored from {options['file']}")
        call_command("audit_ledger", stdout=self.stdout)

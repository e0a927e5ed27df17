from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from economy.base.commands import ServiceCommand
from marketplace.operations import backups


class Command(ServiceCommand):
    help = "Write the whole database to a new file. Trading can go on meanwhile."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        backups.back_up(options["file"])
        self.stdout.write(f"Backed up to {options['file']}")

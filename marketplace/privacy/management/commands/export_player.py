from argparse import ArgumentParser
from functools import partial
from typing import Any

from economy.base.commands import ServiceCommand
from economy.base.parsing import parse_steamid
from marketplace.privacy.export import writing


class Command(ServiceCommand):
    help = "Print a player's data as JSON, as they would download it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("steamid", metavar="STEAMID")

    def handle(self, *args: Any, **options: Any) -> None:
        steamid = parse_steamid(options["steamid"], "STEAMID")
        writing.export(steamid=steamid, write=partial(self.stdout.write, ending=""))

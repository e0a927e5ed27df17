from argparse import ArgumentParser
from typing import Any

from django.db import transaction

from economy.base.commands import ServiceCommand
from economy.base.parsing import parse_steamid
from economy.players import api_keys


class Command(ServiceCommand):
    help = "Issue a trading API key to each player, and print `STEAMID KEY`, a line each."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("steamids", nargs="+", metavar="STEAMID")

    def handle(self, *args: Any, **options: Any) -> None:
        steamids = [parse_steamid(each, "STEAMID") for each in options["steamids"]]
        with transaction.atomic():
            issued = {each: api_keys.issue_key(steamid=each) for each in sorted(set(steamids))}
        for steamid in steamids:
            self.stdout.write(f"{steamid} {issued[steamid]}")

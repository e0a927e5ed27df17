from argparse import ArgumentParser
from typing import Any

from economy.base.commands import ServiceCommand
from economy.base.parsing import parse_steamid
from economy.ledger import actors
from marketplace.privacy.erasure import service


class Command(ServiceCommand):
    help = (
        "Erase a player's name, avatar, sign-ins, keys, notifications and words in cases. "
        "It cannot be undone, and does not look for signs of theft as the desk does."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("steamid", metavar="STEAMID")
        parser.add_argument("--reason", required=True, help="kept for good, so name only a ticket")

    def handle(self, *args: Any, **options: Any) -> None:
        steamid = parse_steamid(options["steamid"], "STEAMID")
        service.erase(
            steamid=steamid,
            actor=actors.COMMAND_LINE,
            reason=options["reason"],
            is_owner_confirmed=True,
        )
        self.stdout.write(f"Erased {steamid}. Their items, credit and trades are kept.")

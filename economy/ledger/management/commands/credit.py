from argparse import ArgumentParser
from typing import Any

from economy.base.commands import ServiceCommand
from economy.base.parsing import parse_steamid
from economy.catalog.models import WALLET
from economy.ledger import actors, balances


class Command(ServiceCommand):
    help = "Mint an amount to each player: to all of them, or to none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--amount", type=int, required=True, help="in cents, for the wallet")
        parser.add_argument("--reason", required=True)
        parser.add_argument("--currency", type=int, default=WALLET, metavar="ID")
        parser.add_argument("steamids", nargs="+", metavar="STEAMID")

    def handle(self, *args: Any, **options: Any) -> None:
        postings = balances.credit(
            steamids=[parse_steamid(each, "STEAMID") for each in options["steamids"]],
            amount=options["amount"],
            currency=options["currency"],
            actor=actors.COMMAND_LINE,
            reason=options["reason"],
        )
        self.stdout.write(f"Players credited with {options['amount']} each: {len(postings)}")

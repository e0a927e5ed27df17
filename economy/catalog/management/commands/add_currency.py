from argparse import ArgumentParser
from typing import Any

from economy.base.commands import ServiceCommand
from economy.catalog import currencies


class Command(ServiceCommand):
    help = "Define a game currency."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("id", type=int, metavar="ID")
        parser.add_argument("name", metavar="NAME")
        parser.add_argument("--tradable", action="store_true", help="allow it in Steam trades")

    def handle(self, *args: Any, **options: Any) -> None:
        currency = currencies.define_currency(
            currency_id=options["id"], name=options["name"], tradable=options["tradable"]
        )
        trading = "tradable" if currency.tradable else "not tradable"
        self.stdout.write(f"Currency {currency.id} is {currency.name}, {trading} on Steam.")

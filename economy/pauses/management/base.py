from argparse import ArgumentParser
from collections.abc import Callable
from typing import Any

from economy.base.commands import ServiceCommand
from economy.ledger import actors
from economy.pauses import gate, service, wording
from economy.pauses.models import Pause


class PauseCommand(ServiceCommand):
    """`pause` and `resume` take the same arguments, and both end by saying what is paused."""

    def add_arguments(self, parser: ArgumentParser) -> None:
        choices = ", ".join(service.CHOICES)
        parser.add_argument("what", choices=service.CHOICES, metavar="WHAT", help=choices)
        parser.add_argument("--reason", required=True, help="for staff; players do not see it")
        parser.add_argument("--item", type=int, metavar="ID", help="for this itemdefid alone")

    def carry_out(self, change: Callable[..., list[Pause]], options: dict[str, Any]) -> None:
        changed = change(
            what=options["what"],
            itemdefid=options["item"],
            actor=actors.COMMAND_LINE,
            reason=options["reason"],
        )
        if not changed:
            self.stdout.write("There is no such pause, so nothing changed.")
        sentences = wording.sentences(list(gate.in_force()), names_secrets=True)
        self.stdout.write("\n".join(sentences) or "Nothing is paused.")

from typing import Any

from economy.pauses import service
from economy.pauses.management.base import PauseCommand


class Command(PauseCommand):
    help = "Stop a part of the economy on every node, for every item or for one."

    def handle(self, *args: Any, **options: Any) -> None:
        self.carry_out(service.pause, options)

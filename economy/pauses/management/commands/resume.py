from typing import Any

from economy.pauses import service
from economy.pauses.management.base import PauseCommand


class Command(PauseCommand):
    help = "End a pause. One that was made with --item ends only with the same --item."

    def handle(self, *args: Any, **options: Any) -> None:
        self.carry_out(service.resume, options)

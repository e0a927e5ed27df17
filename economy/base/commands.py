from typing import Any

from django.core.management.base import BaseCommand, CommandError

from economy.base.errors import Refusal


class ServiceCommand(BaseCommand):
    """The command line as a door: a refusal becomes one line and exit status 1."""

    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from None

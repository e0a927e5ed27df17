from typing import Any

from django.core.management.base import CommandError

from economy.base.commands import ServiceCommand
from economy.ledger import audit


class Command(ServiceCommand):
    help = "Recompute the books from the postings. Exit 0 when they hold, 1 with each difference."

    def handle(self, *args: Any, **options: Any) -> None:
        run = audit.run_audit(
            report=self.stdout.write,
            refer=lambda case: self.stdout.write(f"For support, as case {case.pk}: {case}"),
        )
        if run.difference_count:
            raise CommandError(f"The books do not hold. Differences: {run.difference_count}")
        self.stdout.write("The books hold.")

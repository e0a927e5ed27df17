from typing import Any

from django.core.management import CommandError

from economy.base.commands import ServiceCommand
from marketplace.operations.doctor import checkup


class Command(ServiceCommand):
    help = "Check this installation, and say how to mend what is wrong. Exit 1 if a check fails."

    def handle(self, *args: Any, **options: Any) -> None:
        width, failed = max(map(len, checkup.CHECKS)), []
        for name, finding in checkup.examine():
            self.stdout.write(f"{finding.verdict:4}  {name:{width}}  {finding.text}")
            if finding.verdict == "FAIL":
                failed.append(name)
        if failed:
            raise CommandError(f"These checks failed: {', '.join(failed)}")

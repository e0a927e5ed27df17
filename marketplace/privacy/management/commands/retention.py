from typing import Any

from economy.base.commands import ServiceCommand
from marketplace.privacy.retention.tables import RULES


class Command(ServiceCommand):
    help = "Say how long each table's rows are kept, or why they stay. It deletes nothing."

    def handle(self, *args: Any, **options: Any) -> None:
        width = max(map(len, RULES))
        for table in sorted(RULES):
            self.stdout.write(f"{table:{width}}  {RULES[table]}")

"""One embedded PostgreSQL, as shipped and with durable commits, holding a database per subject."""

import shutil
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from marketplace.local.postgres import EmbeddedPostgres
from tests.support.processes import Installation, create_database


def say(message):
    print(f"… {message}", file=sys.stderr, flush=True)


class Stage:
    def __init__(self, folder, postgres):
        self.folder, self.postgres = folder, postgres

    def install(self, name):
        """Tradepost, migrated, on a database of its own."""
        installation = Installation(
            self.folder / name,
            DATABASE_URL=create_database(self.postgres, name),
            DJANGO_SETTINGS_MODULE="tests.benchmarks.settings",
            # The limiter runs, but one seller's accepts would pass the default 600 a minute.
            API_RATE_LIMIT="10000000/min",
        )
        installation.command("migrate")
        return installation


@contextmanager
def open_stage():
    folder = Path(tempfile.mkdtemp(prefix="tradepost-bench-"))
    try:
        with EmbeddedPostgres(folder / "server").in_use() as postgres:
            yield Stage(folder, postgres)
    finally:
        shutil.rmtree(folder)

"""One embedded PostgreSQL, as shipped and with durable commits, holding a database per subject."""

import runpy
import shutil
import sys
import tempfile
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace

from marketplace.environment import FILES_DIR
from marketplace.local.postgres import EmbeddedPostgres
from tests.release import releases
from tests.support.processes import Installation, create_database

RELEASE = "0.1.0"


def say(message):
    print(f"… {message}", file=sys.stderr, flush=True)


class Stage:
    def __init__(self, folder, postgres):
        self.folder, self.postgres = folder, postgres
        self._templates = {}

    def install(self, name, code=FILES_DIR):
        """Tradepost, migrated, on a database of its own."""
        if code not in self._templates:
            self._templates[code] = template = f"migrated_{len(self._templates)}"
            self._installation(template, code, "template1").command("migrate")
        return self._installation(name, code, self._templates[code])

    @cached_property
    def released_code(self):
        return releases.unpack(RELEASE, self.folder / "release")

    def _installation(self, name, code, template):
        return Installation(
            self.folder / name,
            code=code,
            PYTHONPATH=str(code),
            DATABASE_URL=create_database(self.postgres, name, template),
            DJANGO_SETTINGS_MODULE="tests.benchmarks.settings",
            # The limiter runs, but one seller's accepts would pass the default 600 a minute.
            API_RATE_LIMIT="10000000/min",
        )


def seeding_for(installation):
    """Each version's own `seeding.py`, which knows its tables."""
    return SimpleNamespace(**runpy.run_path(installation.code / "tests/benchmarks/seeding.py"))


@contextmanager
def open_stage():
    folder = Path(tempfile.mkdtemp(prefix="tradepost-bench-"))
    try:
        with EmbeddedPostgres(folder / "server").in_use() as postgres:
            yield Stage(folder, postgres)
    finally:
        shutil.rmtree(folder)

from contextlib import ExitStack

import pytest

from tests.drills.faults import drill
from tests.support.processes import Installation
from tests.support.servers import pgbouncer
from tests.support.servers.postgres import Postgres

SHOW_TIMEOUTS = """
from django.db import connection
with connection.cursor() as cursor:
    cursor.execute("SELECT current_setting('lock_timeout')")
    print(cursor.fetchone()[0])
"""


@pytest.mark.usefixtures("_only_in_drills_and_ci")
def test_pgbouncer_works_as_it_ships_in_both_modes(workspace, is_long):
    with ExitStack() as stack:
        postgres = stack.enter_context(Postgres(workspace / "postgres").running())
        urls = {
            mode: stack.enter_context(pgbouncer.in_front_of(postgres, workspace / mode, mode))
            for mode in ("transaction", "session")
        }
        node = Installation(workspace / "node", WEB_WORKERS="1", **drill.SETTINGS)

        for mode, url in urls.items():  # the first one migrates
            shown = node.command("shell", "-v0", "-c", SHOW_TIMEOUTS, DATABASE_URL=url)
            assert shown.stdout.strip() == "5s"
            assert ("set DATABASE_POOLING=transaction" in shown.stderr) == (mode == "transaction")

        node.environment |= {"DATABASE_URL": urls["transaction"], "DATABASE_POOLING": "transaction"}
        with node.serving():
            report = drill.run([node], operations=4000 if is_long else 200, seed=3)

    assert report.findings == []
    assert report.counts["requests without an answer"] == 0

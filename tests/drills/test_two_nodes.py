import subprocess
from contextlib import ExitStack

import pytest

from marketplace.local import valkey
from marketplace.local.postgres import EmbeddedPostgres
from tests.drills.faults import drill
from tests.support import waiting
from tests.support.processes import Installation, create_database


@pytest.mark.usefixtures("_only_in_drills_and_ci")
def test_two_web_nodes_and_two_workers_share_outside_servers(workspace):
    with ExitStack() as stack:
        servers = workspace / "servers"
        postgres = stack.enter_context(EmbeddedPostgres(servers).in_use())
        broker = stack.enter_context(subprocess.Popen(valkey.prepare_command(servers)))
        stack.callback(broker.terminate)
        waiting.until(valkey.socket_path(servers).exists)
        shared = {
            "DATABASE_URL": create_database(postgres, "shared"),
            "REDIS_URL": valkey.url(servers),
            "SECRET_KEY": "the same on every node, and long enough for any signature",
            "WEB_WORKERS": "1",
            **drill.SETTINGS,
        }
        nodes = [Installation(workspace / name, **shared) for name in ("one", "two")]
        stack.enter_context(nodes[0].serving())
        stack.enter_context(nodes[1].serving("--only=web", "--only=worker"))

        report = drill.run(nodes, operations=400, seed=2)

        assert not any((node.data_dir / "postgres").exists() for node in nodes)
    assert report.findings == []
    assert report.counts["refused"] > 0, "No request lost a race"
    assert report.counts["requests without an answer"] == 0

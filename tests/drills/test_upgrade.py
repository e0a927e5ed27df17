"""The order of docs/production.md: stop, back up, migrate, start. The callers never pause."""

import os
import shutil
from contextlib import ExitStack

import pytest

from marketplace.environment import FILES_DIR
from tests.drills.faults import drill, stories
from tests.release import releases
from tests.support.processes import Installation

# The others need pages of the desk or rules that came later.
PLOTS = tuple(plot for plot in stories.PLOTS if plot not in {"launder", "hijack", "regret"})
SETTINGS_FILE = "tests/drills/faults/settings.py"


def switch(node, code):
    node.code = code
    node.environment["PYTHONPATH"] = os.pathsep.join([str(code), os.environ["PYTHONPATH"]])


@pytest.mark.parametrize("version", releases.RELEASES)
def test_nothing_is_lost_or_doubled_in_an_upgrade_under_load(version, unpack, workspace, is_long):
    if not is_long:
        pytest.skip("It takes a minute, so only `./run drill` runs it")
    released = unpack(version, workspace / "code")
    shutil.copy(FILES_DIR / SETTINGS_FILE, released / SETTINGS_FILE)
    node = Installation(workspace / "data", WEB_WORKERS="1", **drill.SETTINGS)
    switch(node, released)

    with ExitStack() as serving:

        def upgrade():
            serving.close()
            node.command("backup", workspace / "before.dump")
            switch(node, FILES_DIR)
            assert "Applying ledger.0003" in node.command("migrate").stdout
            serving.enter_context(node.serving())

        serving.enter_context(node.serving())
        faults = [("upgrade", upgrade)]
        report = drill.run([node], operations=2000, seed=5, plots=PLOTS, faults=faults)

    print(report)
    assert report.findings == []
    assert {f"story: {plot}" for plot in PLOTS} <= set(report.successes)
    assert report.counts["requests without an answer"] > 0

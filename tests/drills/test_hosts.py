import os
from itertools import islice

import pytest

from tests.drills.faults import drill, hosts
from tests.drills.faults.outages import Outages

OPERATIONS = int(os.environ.get("TRADEPOST_DRILL_OPERATIONS", "10000"))
FAULTS = int(os.environ.get("TRADEPOST_DRILL_FAULTS", "36"))
# Sweeps and audits read all that has happened, so a longer run has them less often.
PERIODS = {
    "SWEEP_SECONDS": str(min(3 + OPERATIONS // 5000, 30)),
    "AUDIT_SECONDS": str(30 + OPERATIONS // 400),
}


def test_nothing_is_lost_or_doubled_whatever_befalls_the_hosts(workspace, is_long):
    if not is_long:
        pytest.skip("It takes minutes, so only `./run drill` runs it")

    with hosts.running(workspace, **drill.SETTINGS | PERIODS) as running:
        faults = list(islice(Outages(running), FAULTS))
        report = drill.run(running.nodes, operations=OPERATIONS, faults=faults, seed=4)

    print(report)
    assert report.findings == []
    assert set(report.successes) == drill.EVERY_SUCCESS
    assert report.counts["done"] > report.counts["operations"] * 0.7
    assert report.counts["requests without an answer"] > 0

"""A recall of 100,000 units from 10,000 players, while other items are traded."""

import json
import subprocess
import sys
from itertools import takewhile
from statistics import median

from marketplace.environment import FILES_DIR
from tests.benchmarks import figures, load, seeding
from tests.benchmarks.scale import LONGEST_ACCEPT_MS, is_running_after
from tests.benchmarks.seeding import FIRST_STEAMID
from tests.benchmarks.stage import say
from tests.benchmarks.throughput import accepts
from tests.support.doors import Doors

SELLERS = 100
MOST_SECONDS = 300


def run(stage, options):
    """One round, since it takes minutes."""
    units, players = options.postings // 10, options.postings // 100
    large, waits = measure(stage, "recall", units, players)
    small, _ = measure(stage, "small_recall", units // 10, players // 10)
    took = f"{large['seconds']:.0f} s, of which {large['previewing']:.0f} s for the preview"
    work = f"Recalling {units:,} units from {players:,} players"
    yield figures.row(
        work, took, "", "", "", f"< {MOST_SECONDS} s", large["seconds"] < MOST_SECONDS
    )
    times = [[figures.Round(each["seconds"])] for each in (large, small)]
    yield figures.compare("The same, beside a tenth", *times, unit="s", at_most=12)
    longest = max(waits) * 1000
    yield figures.row(
        f"{len(waits):,} accepts by the same players meanwhile",
        f"{median(waits) * 1000:.1f} ms; longest {longest:.0f} ms",
        f"{figures.p99_ms(waits):.1f} ms",
        *("", "", f"longest < {LONGEST_ACCEPT_MS} ms"),
        longest < LONGEST_ACCEPT_MS,
    )


def measure(stage, name, units, players):
    """Each unit is an asset and a grant of its own, and one in five has been sold."""
    say(f"Seeding {units:,} units to recall")
    installation, sellers = stage.install(name), min(SELLERS, players // 2)
    with installation.cursor() as cursor:
        seeding.add_world(cursor, players=players)
        sides = {"seller": f"mod(n, {players})", "buyer": f"mod(n + 1 + n / {players}, {players})"}
        seeding.add_items(cursor, "granted", units * 4 // 5, item="0", days=1, **sides)
        seeding.add_items(cursor, "sold", units // 5, item="0", days=1, **sides)
        sides = {
            "seller": f"mod(n, {sellers})",
            "buyer": f"{sellers} + mod(n, {players - sellers})",
        }
        seeding.add_items(cursor, "offered", units // 20, item="1 + mod(n, 400)", **sides)
        offers = seeding.last_added(cursor)
        seeding.settle(cursor)
    with installation.serving("--only=web") as client:
        tokens = installation.log_in(Doors(client), range(FIRST_STEAMID, FIRST_STEAMID + sellers))
        reads = [load.request("/offers/received", token=each) for each in tokens.values()]
        load.send_all(installation.port, reads, clients=16, expect=b"offers")  # warms the workers
        command = [sys.executable, "-m", "tests.benchmarks.workers.recall", str(units)]
        options = {"cwd": FILES_DIR, "env": installation.environment, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, **options) as job:
            waits = []
            for each in takewhile(lambda _: is_running_after(job, 0.05), accepts(offers, tokens)):
                waits += load.send_all(installation.port, [each], clients=1, expect=b"accepted")[0]
            result = json.load(job.stdout)
    installation.command("audit_ledger")
    return result, waits

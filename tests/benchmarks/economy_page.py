"""The desk's economy page over 90 days of trading, and over a tenth as much."""

import subprocess
import sys
from contextlib import ExitStack

from marketplace.environment import FILES_DIR
from tests.benchmarks import figures, load, seeding
from tests.benchmarks.stage import say
from tests.support.doors import Doors

DAYS, REQUESTS_PER_ROUND = 90, 10


def run(stage, options):
    with ExitStack() as stack:
        large = open_desk(stack, stage.install("economy"), options.postings)
        small = open_desk(stack, stage.install("small_economy"), options.postings // 10)
        figures.interleave(1, large=large, small=small)  # warms the workers
        rounds = figures.interleave(options.rounds, large=large, small=small).values()
    yield figures.compare("The economy page, beside a tenth", *rounds, unit="ms", at_most=1.5)


def open_desk(stack, installation, postings):
    say(f"Seeding and counting {postings:,} postings")
    players = postings // 50
    trades = {
        "seller": f"mod(n, {players})",
        "buyer": f"mod(n + 1 + mod(n / {players}, 97), {players})",
        "item": f"mod(n + n / {players}, {seeding.ITEMS})",
    }
    with installation.cursor() as cursor:
        seeding.add_world(cursor, players=players)
        seeding.add_items(cursor, "sold", postings // 2, days=DAYS, **trades)
        cursor.execute("ANALYZE")
        for job in "roll_up", "count_economy":
            command = [sys.executable, "-m", "tests.benchmarks.workers.job", job]
            subprocess.check_output(command, cwd=FILES_DIR, env=installation.environment)
        cursor.execute("SELECT sum(sales) FROM statistics_dailymarket")
        assert cursor.fetchone()[0] == postings // 2
        seeding.settle(cursor)
    installation.environment["PAGE_CACHE"] = "off"  # a page's queries are what is timed
    client = stack.enter_context(installation.serving("--only=web"))
    installation.enrol_superuser(Doors(client))
    request = load.request("/admin/economy/", cookie=f"sessionid={client.cookies['sessionid']}")

    def measure():
        requests = [request] * REQUESTS_PER_ROUND
        waits = load.send_all(installation.port, requests, clients=1, expect=b"Price index")[0]
        return figures.latency(waits)

    return measure

"""The same work on a large database and on one a tenth of its size."""

import json
import subprocess
import sys
from contextlib import ExitStack
from functools import partial
from itertools import takewhile
from statistics import median

from tests.benchmarks import figures, load
from tests.benchmarks.seeding import FIRST_STEAMID, ITEMS
from tests.benchmarks.stage import say, seeding_for
from tests.benchmarks.throughput import accepts
from tests.support.doors import Doors

REQUESTS_PER_ROUND = 100
SIGNED_IN = 100
# The longest that an accept may take during a job, for trading to count as not blocked.
LONGEST_ACCEPT_MS = 1000
PAGES = {
    "Market": ("/", b"Market"),
    "Search": ("/?q=hat", b"Hat"),
    "Item page": ("/market/{item}", b"Buy"),
    "Offers": ("/offers/received", b'"status":0'),
    "Admin's player page": ("/admin/players/{steamid}/", b"Player"),
}


def run(stage, options):
    with ExitStack() as stack:
        large = World(stack, stage.install("large"), options.postings)
        small = World(stack, stage.install("small"), options.postings // 10)

        def both(measure, *arguments):
            measures = {"large": partial(measure, large, *arguments)}
            measures["small"] = partial(measure, small, *arguments)
            return figures.interleave(options.rounds, **measures).values()

        for name in PAGES:
            for world in large, small:
                world.read(name)  # warms the workers
            rounds = both(World.read, name)
            yield figures.compare(f"{name}, beside a tenth", *rounds, unit="ms", at_most=1.5)
        yield figures.compare("Accept, beside a tenth", *both(World.accept), unit="ms", at_most=1.5)
        for name, job in ("Audit", World.audit), ("Sweep", World.sweep):
            yield from job_rows(name, *both(job))


def job_rows(name, large, small):
    def rounds(results, key):
        return [figures.Round(each[key]) for each in results]

    times = rounds(large, "seconds"), rounds(small, "seconds")
    yield figures.compare(f"{name}, beside a tenth", *times, unit="s", at_most=12)
    sizes = rounds(large, "megabytes"), rounds(small, "megabytes")
    yield figures.compare(f"{name}'s peak memory", *sizes, unit="MB", at_most=1.1)
    waits = [wait for each in large for wait in each["accepts"]]
    longest = max(waits) * 1000
    yield figures.row(
        f"Accepts during the large {name.lower()}",
        f"{median(waits) * 1000:.1f} ms; longest {longest:.0f} ms",
        f"{figures.p99_ms(waits):.1f} ms",
        *("", "", f"longest < {LONGEST_ACCEPT_MS} ms"),
        longest < LONGEST_ACCEPT_MS,
    )


class World:
    """As many assets as postings, a fifth as many open listings, and a player for every 50."""

    def __init__(self, stack, installation, postings):
        say(f"Seeding {postings:,} postings")
        self._due_offers, self._players = postings // 10, postings // 50
        self._installation, self._seeding = installation, seeding_for(installation)
        installation.environment["PAGE_CACHE"] = "off"  # a page's queries are what is timed
        self._cursor = stack.enter_context(self._installation.cursor())
        self._seeding.add_world(self._cursor, players=self._players)
        self._add("sold", postings * 2 // 5, days=90)
        self._add("listed", postings // 5 - 5 * SIGNED_IN)
        self._add("offered", 5 * SIGNED_IN, sellers=SIGNED_IN)
        self._job("roll_up")
        self._seeding.settle(self._cursor)
        # Web alone, so that beat does not do the jobs that are being timed.
        client = stack.enter_context(self._installation.serving("--only=web"))
        steamids = range(FIRST_STEAMID, FIRST_STEAMID + SIGNED_IN)
        self._tokens = self._installation.log_in(Doors(client), steamids)
        self._installation.enrol_superuser(Doors(client))
        self._cookie = f"sessionid={client.cookies['sessionid']}"

    def read(self, page):
        path, expect = PAGES[page]
        requests = [
            load.request(
                path.format(item=1 + steamid % ITEMS, steamid=steamid),
                token=token,
                cookie=self._cookie if path.startswith("/admin") else None,
            )
            for steamid, token in self._tokens.items()
        ]
        return figures.latency(self._send(requests, expect))

    def accept(self):
        return figures.latency(self._send(self._accepts(REQUESTS_PER_ROUND), b"accepted"))

    def audit(self):
        done = self._job("audit", while_trading=True)
        assert done["result"] == 0, "The audit found differences"
        return done

    def sweep(self):
        self._add("offered", self._due_offers, ttl=-1)
        done = self._job("sweep", while_trading=True)
        assert done["result"] == self._due_offers
        return done

    def _add(self, stage, count, sellers=None, **more):
        sellers = sellers or self._players
        seller = f"mod(n, {sellers})"
        buyer = f"mod({seller} + 1 + mod(n / {sellers}, 97), {self._players})"
        item = f"mod(n + n / {sellers}, {ITEMS})"
        self._seeding.add_items(
            self._cursor, stage, count, seller=seller, buyer=buyer, item=item, **more
        )

    def _accepts(self, count):
        self._add("offered", count, sellers=SIGNED_IN)
        return accepts(self._seeding.last_added(self._cursor), self._tokens)

    def _send(self, requests, expect):
        return load.send_all(self._installation.port, requests, clients=1, expect=expect)[0]

    def _job(self, name, *, while_trading=False):
        requests = self._accepts(3000) if while_trading else []
        if while_trading:
            self._seeding.settle(self._cursor)
        command = [sys.executable, "-m", "tests.benchmarks.workers.job", name]
        where = {"cwd": self._installation.code, "env": self._installation.environment}
        with subprocess.Popen(command, stdout=subprocess.PIPE, **where) as job:
            waits = []
            for request in takewhile(lambda _: is_running_after(job, 0.02), requests):
                waits += self._send([request], b"accepted")
            return json.load(job.stdout) | {"accepts": waits}


def is_running_after(process, seconds):
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        return True
    return False

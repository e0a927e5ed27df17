"""Trades against running processes while they are killed, then looks for what went wrong."""

import random
import time
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import count, cycle, islice
from typing import NamedTuple

from tests.drills.faults import verdict
from tests.drills.faults.journal import Journal
from tests.drills.faults.killer import VICTIMS, Killer
from tests.drills.faults.stage import CREDIT, PLAYERS, Stage
from tests.drills.faults.stories import PLOTS, Story
from tests.support import waiting

CLIENTS = 8
CHARGEBACK_SECONDS = 120
# Offers that their callers gave up on stay open, and would soon reach the usual limit.
SETTINGS = {
    "DJANGO_SETTINGS_MODULE": "tests.drills.faults.settings",
    "OFFER_MAX_ACTIVE": "1000",
    "API_RATE_LIMIT": "100000/min",
    "SWEEP_SECONDS": "1",
    "AUDIT_SECONDS": "5",
}


class Report(NamedTuple):
    counts: Counter
    faults: list
    successes: Counter  # by kind of operation, and by plot for the stories told to their end


def run_with_kills(installation, *, operations, kills, seed, plots=PLOTS):
    """On one `serve`, with the embedded servers."""
    supervisor = installation.start()
    try:
        killing = {"killer": Killer(supervisor.pid), "kills": kills}
        return run([installation], operations=operations, seed=seed, plots=plots, **killing)
    finally:
        supervisor.terminate()
        supervisor.wait(60)


def run(nodes, *, operations, seed, plots=PLOTS, killer=None, kills=0):
    """The nodes are running, on one database. The seed fixes the choices, not their timing."""
    random.seed(seed)
    with closing(Journal([node.url for node in nodes])) as journal:
        drill = Drill(nodes[0], journal, operations=operations)
        with drill.trading(plots):
            for turn, victim in enumerate(islice(cycle(VICTIMS), kills), start=1):
                drill.wait_for(max(operations * turn // (kills + 1), len(journal.operations) + 20))
                killer.kill(victim)
                journal.count(f"kills of {victim}")
            drill.wait_for(max(operations, len(journal.operations) + 20))
        return drill.judge()


class Drill:
    def __init__(self, installation, journal, *, operations):
        self._installation, self._journal = installation, journal
        self._items, self._late_repeats, self._clients = count(1), deque(), []
        self._is_over = False
        self._stage = Stage(installation, journal, operations=operations)

    @contextmanager
    def trading(self, plots):
        with ThreadPoolExecutor(CLIENTS) as pool:
            self._clients = [pool.submit(self._trade, plots) for _ in range(CLIENTS)]
            try:
                yield
            finally:
                self._is_over = True
        for client in self._clients:
            client.result()
        while self._late_repeats:
            self._late_repeats.pop()()

    def wait_for(self, operations):
        while len(self._journal.operations) < operations:
            for client in self._clients:
                if client.done():
                    client.result()
            time.sleep(0.005)

    def judge(self):
        journal, credits = self._journal, dict.fromkeys(PLAYERS, CREDIT)
        self._wait_for_a_sweep()
        self._wait_for_chargebacks()
        with self._installation.cursor() as cursor:
            faults = verdict.find_faults(cursor, journal.operations, credits=credits)
            cursor.execute(
                "SELECT first_differences FROM ledger_auditrun WHERE difference_count > 0"
            )
            faults += [f"Beat's audit found: {found}" for (found,) in cursor]
        audit = self._installation.command("audit_ledger", check=False)
        if audit.returncode:
            faults.append(f"The audit found: {audit.stdout}{audit.stderr}")
        outcomes = Counter(operation.outcome for operation in journal.operations)
        counts = Counter(operations=outcomes.total()) + outcomes + journal.counts
        kinds = Counter(each.trace[1] for each in journal.operations if each.outcome == "done")
        return Report(counts, journal.faults + faults, kinds + journal.successes)

    def _trade(self, plots):
        while not self._is_over:
            story = Story(self._journal, self._stage, next(self._items))
            story.tell(plots)
            self._late_repeats.extend(story.late_repeats)
            while len(self._late_repeats) > 5 * CLIENTS:
                self._late_repeats.rotate(random.randrange(CLIENTS))
                self._late_repeats.popleft()()

    def _wait_for_chargebacks(self):
        """Only beat hears of them. One that it has missed by the deadline is the verdict's."""
        due = {each.trace for each in self._journal.operations if each.trace[1] == "chargeback"}
        deadline = time.monotonic() + CHARGEBACK_SECONDS
        with self._installation.cursor() as cursor:
            while due - verdict.read_traces(cursor).keys() and time.monotonic() < deadline:
                time.sleep(0.5)

    def _wait_for_a_sweep(self):
        """Which shows that beat, the broker and the worker all came back."""

        def last_sweep():
            return self._journal.doors().client.get("/healthz").json()["last_sweep"] or {}

        before = last_sweep().get("at")
        waiting.until(lambda: last_sweep().get("at") != before)

"""Trades against running processes while faults strike them, then looks for what went wrong."""

import random
import signal
import time
import traceback
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from itertools import count, cycle, islice
from typing import NamedTuple

from tests.drills.faults import verdict
from tests.drills.faults.journal import PATIENCE_SECONDS, Journal
from tests.drills.faults.killer import VICTIMS, Killer
from tests.drills.faults.stage import CREDIT, PLAYERS, Stage
from tests.drills.faults.stories import PLOTS, Story
from tests.support import waiting

CLIENTS = 8
STORIES_IN_A_FAULT = 300
CHARGEBACK_SECONDS = 400
EVERY_SUCCESS = {
    *("grant", "consume", "split", "merge", "exchange", "listing", "offer", "bid", "release"),
    *("sale", "to_steam", "from_steam", "top-up", "purchase", "refund", "chargeback", "rollback"),
    *(f"story: {plot}" for plot in PLOTS),
}
# Offers that their callers gave up on stay open, and would soon reach the usual limit.
SETTINGS = {
    "DJANGO_SETTINGS_MODULE": "tests.drills.faults.settings",
    "OFFER_MAX_ACTIVE": "1000",
    "API_RATE_LIMIT": "100000/min",
    "SWEEP_SECONDS": "1",
    "AUDIT_SECONDS": "5",
}


class Report(NamedTuple):
    counts: Counter  # of operations by outcome, and of requests
    faults: Counter  # by kind
    findings: list  # what was lost, doubled or wrongly answered
    successes: Counter  # by kind of operation, and by plot for the stories told to their end

    def __str__(self):
        tables = {
            "Operations": self.counts,
            "What succeeded": self.successes,
            f"{self.faults.total()} faults": self.faults,
        }
        lines = []
        for title, table in tables.items():
            lines += ["", title, *(f"{n:>9,} {what}" for what, n in sorted(table.items()))]
        return "\n".join([*lines, "", f"{len(self.findings)} findings", *self.findings[:50]])


def run_with_kills(installation, *, operations, kills, seed, plots=PLOTS):
    """On one `serve`, with the embedded servers."""
    supervisor = installation.start()
    try:
        killer, victims = Killer(supervisor.pid), islice(cycle(VICTIMS), kills)
        faults = [(f"killed {victim}", partial(killer.kill, victim)) for victim in victims]
        return run([installation], operations=operations, seed=seed, plots=plots, faults=faults)
    finally:
        supervisor.terminate()
        supervisor.wait(60)


def run(nodes, *, operations, seed, plots=PLOTS, faults=()):
    """The nodes are running, on one database. The seed fixes the choices, not their timing.

    A fault is a kind, and a function that causes it. They are spread evenly over the operations.
    """
    random.seed(seed)
    # Trading goes on through each fault, so a run can be longer than was asked.
    stories = operations // 3 + STORIES_IN_A_FAULT * min(len(faults) + 1, 40)
    with closing(Journal([node.url for node in nodes])) as journal:
        drill = Drill(nodes[0], journal, stories=stories)
        with drill.trading(plots), _ending_early_on_signal(drill):
            for turn, (kind, cause) in enumerate(faults, start=1):
                drill.wait_for(operations * turn // (len(faults) + 1))
                if drill.is_cut_short:
                    break
                drill.suffer(kind, cause)
            drill.wait_for(operations)
        return drill.judge()


@contextmanager
def _ending_early_on_signal(drill):
    """After `kill -USR1`, what has happened so far is still judged."""
    before = signal.signal(signal.SIGUSR1, lambda *_: setattr(drill, "is_cut_short", True))
    try:
        yield
    finally:
        signal.signal(signal.SIGUSR1, before)


class Drill:
    def __init__(self, installation, journal, *, stories):
        self._installation, self._journal = installation, journal
        self._items, self._late_repeats, self._clients = count(1), deque(), []
        self._is_over = self.is_cut_short = False
        self._faults = Counter()
        self._stage = Stage(installation, journal, stories=stories)

    @contextmanager
    def trading(self, plots):
        with closing(self._stage), ThreadPoolExecutor(CLIENTS) as pool:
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
        """And for a few more in any case."""
        operations = max(operations, len(self._journal.operations) + 20)
        while len(self._journal.operations) < operations and not self.is_cut_short:
            for client in self._clients:
                if client.done():
                    client.result()
            time.sleep(0.02)

    def suffer(self, kind, cause):
        journal, started = self._journal, time.monotonic()
        cause()
        self._faults[kind] += 1
        print(
            f"{time.strftime('%X')} Fault {self._faults.total()}: {kind},",
            f"{time.monotonic() - started:.0f} s. So far {len(journal.operations):,} operations,",
            f"{journal.counts['requests without an answer']:,} requests without an answer and",
            f"{len(journal.findings)} findings",
            *journal.findings[-1:],
            flush=True,
        )

    def judge(self):
        journal, credits = self._journal, dict.fromkeys(PLAYERS, CREDIT)
        self._wait_for_a_sweep()
        self._wait_for_chargebacks()
        with self._installation.cursor() as cursor:
            findings = verdict.compare(cursor, journal.operations, credits=credits)
            cursor.execute(
                "SELECT first_differences FROM ledger_auditrun WHERE difference_count > 0"
            )
            findings += [f"Beat's audit found: {found}" for (found,) in cursor]
        audit = self._installation.command("audit_ledger", check=False)
        if audit.returncode:
            findings.append(f"The audit found: {audit.stdout}{audit.stderr}")
        outcomes = Counter(operation.outcome for operation in journal.operations)
        counts = Counter(operations=outcomes.total()) + outcomes + journal.counts
        kinds = Counter(each.trace[1] for each in journal.operations if each.outcome == "done")
        return Report(counts, self._faults, journal.findings + findings, kinds + journal.successes)

    def _trade(self, plots):
        while not self._is_over:
            story = Story(self._journal, self._stage, next(self._items))
            try:
                story.tell(plots)
            except (LookupError, ValueError):  # one odd reply must not cost a long run its verdict
                self._journal.findings.append(traceback.format_exc())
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
                time.sleep(1)

    def _wait_for_a_sweep(self):
        """Which shows that beat, the broker and the worker all came back."""

        def last_sweep():
            return self._journal.doors().client.get("/healthz").json()["last_sweep"] or {}

        before = last_sweep().get("at")
        waiting.until(lambda: last_sweep().get("at") != before, PATIENCE_SECONDS, pause=0.2)

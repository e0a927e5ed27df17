"""Trades against running processes while they are killed, then looks for what went wrong."""

import json
import random
import time
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import count, cycle, islice
from typing import NamedTuple

import psycopg2

from tests.drills.faults import verdict
from tests.drills.faults.journal import Journal
from tests.drills.faults.killer import VICTIMS, Killer
from tests.drills.faults.stories import Story
from tests.support import waiting

CLIENTS = 8
PLAYERS = range(76561190000200001, 76561190000200013)
CREDIT = 10**9
# Offers that their callers gave up on stay open, and would soon reach the usual limit.
SETTINGS = {
    "OFFER_MAX_ACTIVE": "1000",
    "API_RATE_LIMIT": "100000/min",
    "SWEEP_SECONDS": "1",
    "AUDIT_SECONDS": "5",
}


class Report(NamedTuple):
    counts: Counter
    faults: list


def run_with_kills(installation, *, operations, kills, seed):
    """On one `serve`, with the embedded servers."""
    supervisor = installation.start()
    try:
        killer = Killer(supervisor.pid)
        return run([installation], operations=operations, seed=seed, killer=killer, kills=kills)
    finally:
        supervisor.terminate()
        supervisor.wait(60)


def run(nodes, *, operations, seed, killer=None, kills=0):
    """The nodes are running, on one database. The seed fixes the choices, not their timing."""
    random.seed(seed)
    with closing(Journal([node.url for node in nodes])) as journal:
        drill = Drill(nodes[0], journal, most_stories=operations * 3)
        with drill.trading():
            for turn, victim in enumerate(islice(cycle(VICTIMS), kills), start=1):
                drill.wait_for(max(operations * turn // (kills + 1), len(journal.operations) + 20))
                killer.kill(victim)
                journal.count(f"kills of {victim}")
            drill.wait_for(max(operations, len(journal.operations) + 20))
        return drill.judge()


class Drill:
    def __init__(self, installation, journal, *, most_stories):
        self._installation, self._journal = installation, journal
        self._items, self._late_repeats, self._clients = count(1), deque(), []
        self._is_over = False
        item = {"type": "item", "name": "Ore", "tradable": True, "auto_stack": True}
        catalog = installation.data_dir / "catalog.json"
        catalog.write_text(json.dumps([item | {"itemdefid": n + 1} for n in range(most_stories)]))
        installation.command("import_itemdefs", catalog)
        installation.command("credit", f"--amount={CREDIT}", "--reason=Drill", *PLAYERS)
        self._tokens = installation.log_in(journal.doors(), PLAYERS)
        installation.enrol_superuser(journal.doors())

    @contextmanager
    def trading(self):
        with ThreadPoolExecutor(CLIENTS) as pool:
            self._clients = [pool.submit(self._trade) for _ in range(CLIENTS)]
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
        journal = self._journal
        with self._installation.cursor() as cursor:
            faults = journal.faults + verdict.find_faults(cursor, journal.operations, credit=CREDIT)
            cursor.execute(
                "SELECT first_differences FROM ledger_auditrun WHERE difference_count > 0"
            )
            faults += [f"Beat's audit found: {found}" for (found,) in cursor]
        audit = self._installation.command("audit_ledger", check=False)
        if audit.returncode:
            faults.append(f"The audit found: {audit.stdout}{audit.stderr}")
        self._wait_for_a_sweep()
        outcomes = Counter(operation.outcome for operation in journal.operations)
        return Report(Counter(operations=outcomes.total()) + outcomes + journal.counts, faults)

    def _trade(self):
        while not self._is_over:
            story = Story(self._journal, next(self._items), self._tokens, self._find_sale)
            story.tell()
            self._late_repeats.extend(story.late_repeats)
            while len(self._late_repeats) > 5 * CLIENTS:
                self._late_repeats.rotate(random.randrange(CLIENTS))
                self._late_repeats.popleft()()

    def _find_sale(self, item):
        def look():
            try:
                with self._installation.cursor() as cursor:
                    cursor.execute(
                        "SELECT posting_id FROM offers_sale WHERE itemdef_id = %s", [item]
                    )
                    return cursor.fetchone()
            except psycopg2.Error:
                return None

        return waiting.until(look)[0]

    def _wait_for_a_sweep(self):
        """Which shows that beat, the broker and the worker all came back."""

        def last_sweep():
            return self._journal.doors().client.get("/healthz").json()["last_sweep"] or {}

        before = last_sweep().get("at")
        waiting.until(lambda: last_sweep().get("at") != before)

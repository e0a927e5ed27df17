"""Rates over HTTP, beside pgbench and an empty view on the same servers."""

import json
import re
import subprocess

import psutil

from marketplace.local.postgres import binary
from tests.benchmarks import figures, load
from tests.benchmarks.seeding import FIRST_STEAMID
from tests.benchmarks.stage import say, seeding_for
from tests.support.doors import Doors
from tests.support.environment import ASSET_SERVER_KEY
from tests.support.processes import create_database

CLIENTS = 8
SELLERS, BUYERS = 200, 2000
REQUESTS_PER_SECOND_ASKED = 500  # sets the length of a round
MOST_WORKER_MEGABYTES = 150


def run(stage, options):
    say("Preparing pgbench and a market")
    tpcb = create_database(stage.postgres, "pgbench")
    subprocess.run([binary("pgbench"), "-i", "-s10", tpcb], check=True, capture_output=True)
    installation = stage.install("throughput")
    with installation.cursor() as cursor, installation.serving() as client:
        market = Market(installation, cursor, client, options)
        rounds = figures.interleave(
            options.rounds,
            pgbench=lambda: pgbench(tpcb, options.seconds),
            spread=market.accept_spread,
            hot=market.accept_hot,
            trades=market.trade,
            received=market.read_received,
            empty=market.read_empty,
        )
        megabytes = largest_web_worker(installation)
        cursor.execute("SELECT deadlocks FROM pg_stat_database WHERE datname = current_database()")
        [deadlocks] = cursor.fetchone()
        installation.command("audit_ledger")

    for work, ours, beside, target in (
        ("Offers accepted, beside pgbench", "spread", "pgbench", 0.15),
        ("Steam's trade calls, beside pgbench", "trades", "pgbench", 0.2),
        ("Accepts of one seller and item, beside many", "hot", "spread", 0.5),
        ("`/offers/received` with 50, beside an empty view", "received", "empty", 0.1),
    ):
        yield figures.compare(work, rounds[ours], rounds[beside], unit="/s", at_least=target)
    yield figures.row("Deadlocks in all of these", str(deadlocks), "", "", "", "0", not deadlocks)
    is_small = megabytes < MOST_WORKER_MEGABYTES
    target = f"< {MOST_WORKER_MEGABYTES} MB"
    yield figures.row("Largest web worker", f"{megabytes:.0f} MB", "", "", "", target, is_small)


def pgbench(url, seconds):
    command = [binary("pgbench"), "-Mprepared", f"-c{CLIENTS}", "-j2", f"-T{seconds}", url]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return figures.Round(float(re.search(r"tps = ([\d.]+)", output)[1]))


def largest_web_worker(installation):
    processes = psutil.Process().children(recursive=True)
    web = [each for each in processes if f"--port={installation.port}" in each.cmdline()]
    workers = [worker for master in web for worker in master.children()]
    return max(worker.memory_info().rss for worker in workers) / 1e6


def accepts(offers, tokens):
    return [
        load.request("/offers/accept", token=tokens[seller], json_body={"id": offer})
        for seller, _, _, offer in offers
    ]


class Market:
    def __init__(self, installation, cursor, client, options):
        self._port, self._cursor = installation.port, cursor
        self._seeding = seeding_for(installation)
        self._seeding.add_world(cursor, players=SELLERS + 1 + BUYERS)
        steamids = range(FIRST_STEAMID, FIRST_STEAMID + SELLERS + 1)
        self._tokens = installation.log_in(Doors(client), steamids)
        self._count = options.seconds * REQUESTS_PER_SECOND_ASKED
        self._reader = FIRST_STEAMID + SELLERS
        self._stock("offered", 50, seller=SELLERS)
        self.accept_spread()  # warms every worker's connections

    def accept_spread(self):
        offers = self._stock("offered", self._count, seller=f"mod(n, {SELLERS})")
        return self._rate(accepts(offers, self._tokens), b"accepted successfully")

    def accept_hot(self):
        offers = self._stock("offered", self._count, seller=0, item=0)
        return self._rate(accepts(offers, self._tokens), b"accepted successfully")

    def trade(self):
        items = self._stock("granted", self._count, seller=f"mod(n, {SELLERS})")
        calls = [self._call("Unowned", seller, asset, trade) for seller, _, asset, trade in items]
        taking, took, replies = self._send(calls, b'"success":true')
        calls = [
            self._call("Owned", buyer, json.loads(reply)["result"]["new_assetid"], trade)
            for (_, buyer, _, trade), reply in zip(items, replies, strict=True)
        ]
        giving, gave, _ = self._send(calls, b'"success":true')
        return figures.rate(taking + giving, took + gave)

    def read_received(self):
        read = load.request("/offers/received", token=self._tokens[self._reader])
        latencies, elapsed, replies = self._send([read] * self._count, b'"success":true')
        assert len(json.loads(replies[-1])["content"]["offers"]) == 50
        return figures.rate(latencies, elapsed)

    def read_empty(self):
        return self._rate([load.request("/offers/empty")] * self._count * 5, b"{}")

    def _stock(self, stage, count, **who):
        buyer = f"{SELLERS + 1} + mod(n, {BUYERS})"
        self._seeding.add_items(self._cursor, stage, count, buyer=buyer, **who)
        self._seeding.settle(self._cursor)
        return self._seeding.last_added(self._cursor)

    def _call(self, method, owner, asset, trade):
        form = {"key": ASSET_SERVER_KEY, "appid": 480, "owner": owner, "contextid": 2}
        form |= {"assetid": asset, "amount": 1, "trade_start_time": 1}
        form |= {"audit_action": 101, "audit_reference": trade}
        return load.request(f"/assetapi/TradeSet{method}/v0001", form=form)

    def _send(self, requests, expect):
        return load.send_all(self._port, requests, clients=CLIENTS, expect=expect)

    def _rate(self, requests, expect):
        return figures.rate(*self._send(requests, expect)[:2])

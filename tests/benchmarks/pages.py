"""Pages drawn at random with a long tail, while trades go on, beside a bare Django view."""

import html
import random
import re
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager, suppress
from itertools import accumulate, count, takewhile
from urllib.parse import urlencode

import httpx

from marketplace.environment import FILES_DIR
from marketplace.local import roles
from tests.benchmarks import figures, load, seeding
from tests.benchmarks.searching import SORTS
from tests.benchmarks.seeding import FIRST_STEAMID, ITEMS
from tests.benchmarks.stage import say
from tests.support import waiting
from tests.support.doors import Doors
from tests.support.processes import free_port

CLIENTS = 16
LISTINGS, SALES, PLAYERS = 200_000, 100_000, 2000
SIGNED_IN, BUYERS, TRADES_PER_SECOND = 500, 100, 20
LEAST_SECONDS, WARMING_SECONDS = 15, 30


def run(stage, options):
    seconds = max(options.seconds, LEAST_SECONDS)
    with ExitStack() as stack:
        site = Site(stack, stage)
        bare_port = stack.enter_context(serving_bare_view())
        for is_signed_in in False, True:
            site.browse(WARMING_SECONDS, is_signed_in)
        rounds = figures.interleave(
            options.rounds,
            bare=lambda: send_for(5, bare_port, lambda: load.request("/"), b"bare"),
            visitors=lambda: site.browse(seconds, is_signed_in=False),
            players=lambda: site.browse(seconds, is_signed_in=True),
            poll=lambda: site.poll(5),
        )
        kilobytes = site.weigh("/") / 1000
    for work, ours, target in (
        ("Pages for visitors, beside a bare view", "visitors", 0.1),
        ("Pages for signed-in players", "players", 0.03),
        ("A poll that finds nothing", "poll", 0.25),
    ):
        yield figures.compare(work, rounds[ours], rounds["bare"], unit="/s", at_least=target)
    yield figures.row("The market page, with all it loads", f"{kilobytes:.0f} kB", *[""] * 4, True)


def send_for(seconds, port, next_request, expect):
    end = time.monotonic() + seconds
    requests = (next_request() for _ in takewhile(lambda _: time.monotonic() < end, count()))
    return figures.rate(*load.send_all(port, requests, clients=CLIENTS, expect=expect)[:2])


@contextmanager
def serving_bare_view():
    port = free_port()
    command = roles.command_for("web", host="127.0.0.1", port=port)
    command[command.index("marketplace.wsgi:application")] = "tests.benchmarks.bare:application"

    def answers():
        with suppress(httpx.TransportError):
            return httpx.get(f"http://127.0.0.1:{port}/", trust_env=False)

    with subprocess.Popen(command, cwd=FILES_DIR) as server:
        try:
            waiting.until(answers)
            yield port
        finally:
            server.terminate()


def long_tail(choices):
    """By Zipf's law: the tenth is drawn a tenth as often as the first."""
    weights = list(accumulate(1 / rank for rank in range(1, len(choices) + 1)))
    return lambda: random.choices(choices, cum_weights=weights)[0]


class Site:
    def __init__(self, stack, stage):
        say(f"Seeding {LISTINGS:,} listings")
        node = stage.install("pages")
        self._cursor = cursor = stack.enter_context(node.cursor())
        seed(cursor)
        self._port, self._client = node.port, stack.enter_context(node.serving())
        buyers = range(FIRST_STEAMID + PLAYERS, FIRST_STEAMID + PLAYERS + BUYERS)
        self._tokens = list(node.log_in(Doors(self._client), buyers).values())
        self._cookies = sign_in(node, range(FIRST_STEAMID, FIRST_STEAMID + SIGNED_IN))
        self._item = long_tail(range(1, ITEMS + 1))
        cursor.execute("SELECT name FROM catalog_itemdef ORDER BY id")
        names = [name for (name,) in cursor]
        words = sorted({name.split()[0].lower() for name in names})
        self._search = long_tail([f"/?{urlencode({'q': each})}" for each in words + names])
        fronts = [f"/?sort={sort}&page={page}" for page in range(1, 11) for sort in SORTS]
        self._front = long_tail(["/", *fronts])
        waiting.until(self._has_caught_up, 600)
        seeding.settle(cursor)

    def browse(self, seconds, is_signed_in):
        def next_request():
            """Half are item pages, a quarter searches and a quarter the market's own."""
            kind = random.choice([self._front, self._search, self._page, self._page])
            cookie = random.choice(self._cookies) if is_signed_in else None
            return load.request(kind(), cookie=cookie, is_browser=True)

        mine = self._client.get("/market/1", headers={"Cookie": self._cookies[0]}).text
        assert "Sign out" in mine and "Confirm purchase" in mine
        with self._trading():
            return send_for(seconds, self._port, next_request, b"\x1f\x8b")

    def poll(self, seconds):
        """Of a page that no trade concerns, since its player sells nothing."""
        page = self._client.get("/my/wallet/", headers={"Cookie": self._cookies[0]}).text
        ticket, after = re.search(r'data-ticket="(.*?)" data-cursor="(\d+)"', page).groups()
        poll = load.request(f"/live?{urlencode({'ticket': ticket, 'after': after})}")
        with self._trading():
            return send_for(seconds, self._port, lambda: poll, b'"changed":false')

    def weigh(self, path):
        """Bytes on the wire at a first visit, without the studio's own icons."""
        page = self._client.get(path)
        files = {html.unescape(each) for each in re.findall(r'"(/static/[^"#]+)', page.text)}
        return sum(each.num_bytes_downloaded for each in [page, *map(self._client.get, files)])

    def _page(self):
        return f"/market/{self._item()}"

    def _has_caught_up(self):
        """Beat starts with an audit and the roll-ups of all that was seeded."""
        self._cursor.execute(
            """SELECT EXISTS (SELECT FROM ledger_auditrun) AND NOT EXISTS (
                   SELECT FROM pg_stat_activity WHERE datname = current_database()
                   AND state <> 'idle' AND pid <> pg_backend_pid())"""
        )
        return self._cursor.fetchone()[0]

    @contextmanager
    def _trading(self):
        """Each trade buys the cheapest listing of an item, drawn as the pages are."""
        stop, trades = threading.Event(), []
        self._cursor.execute(
            """SELECT itemdef_id, array_agg(asset_id::bigint ORDER BY price DESC, id DESC)
               FROM offers_listing WHERE quantity > 0 GROUP BY 1"""
        )
        books = dict(self._cursor.fetchall())

        def purchases(turn):
            while not stop.wait(max(0, started + turn / TRADES_PER_SECOND - time.monotonic())):
                turn += 4
                while not (book := books[self._item()]):
                    pass
                order = {"id": book.pop(), "price": 5000}
                yield load.request("/item/buy", token=random.choice(self._tokens), json_body=order)

        def trade(turn):
            trades.extend(load.send_all(self._port, purchases(turn), clients=1, expect=b"true")[0])

        started = time.monotonic()
        traders = [threading.Thread(target=trade, args=[turn]) for turn in range(4)]
        for each in traders:
            each.start()
        try:
            yield
        finally:
            stop.set()
            for each in traders:
                each.join()
        rate = len(trades) / (time.monotonic() - started)
        say(f"{rate:.1f} trades a second went on meanwhile")


def seed(cursor):
    seeding.add_world(cursor, players=PLAYERS + BUYERS)
    seller = f"1 + mod(n + n / {ITEMS} * 7, {PLAYERS - 1})"
    buyer = f"{PLAYERS} + mod(n / 7, {BUYERS})"
    item = f"mod(n, {ITEMS})"
    price = "1000 + mod(n / 500 * 7919, 500)"
    seeding.add_items(
        cursor, "sold", SALES, seller=seller, buyer=buyer, item=item, days=90, price=price
    )
    seeding.add_items(
        cursor, "listed", LISTINGS, seller=seller, buyer=buyer, item=item, price=price
    )
    seeding.settle(cursor)


def sign_in(node, steamids):
    command = [sys.executable, "-m", "tests.benchmarks.workers.sessions", *map(str, steamids)]
    keys = subprocess.check_output(command, cwd=FILES_DIR, env=node.environment, text=True)
    return [f"sessionid={key}; csrftoken={'a' * 32}" for key in keys.split()]

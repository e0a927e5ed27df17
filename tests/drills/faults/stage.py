"""What the stories share: the catalog, the players, and a look at ids that no reply gives."""

import json
import threading
from collections import deque
from contextlib import ExitStack
from itertools import count

import psycopg2

from economy.catalog.grammars import MAX_ITEMDEFID
from tests.drills.faults.journal import PATIENCE_SECONDS, Stopped
from tests.support import waiting

PLAYERS = range(76561190000200001, 76561190000200013)
CREDIT = 10**9
INGOT, STORE_PRICE, PACK_CENTS = 999_999, 100, 500
KEYS_AT_ONCE = 5000
PACK = MAX_ITEMDEFID + PACK_CENTS


class Stage:
    def __init__(self, installation, journal, *, stories):
        self._connect, self._journal = installation.cursor, journal
        self._looking, self._open, self._cursor = threading.Lock(), ExitStack(), None
        # The stand-in answers on the product's own threads, which orders must not use up.
        self.till = threading.Lock()
        self.request_id = count(10**9).__next__

        plain = {"type": "item", "tradable": True, "auto_stack": True}
        ore = plain | {"name": "Ore", "tags": "sort:ore", "price": f"1;USD{STORE_PRICE}"}
        ingot = plain | {"name": "Ingot", "itemdefid": INGOT, "exchange": "sort:ore*2"}
        catalog = installation.data_dir / "catalog.json"
        ores = (ore | {"itemdefid": number + 1} for number in range(stories))
        catalog.write_text(json.dumps([*ores, ingot]))
        installation.command("import_itemdefs", catalog)
        installation.command("credit", f"--amount={CREDIT}", "--reason=Drill", *PLAYERS)

        self._newcomers = deque(range(PLAYERS.stop, PLAYERS.stop + stories // 4))
        self._keys, self._tokens = {}, {}
        everyone = [*PLAYERS, *self._newcomers]
        for start in range(0, len(everyone), KEYS_AT_ONCE):
            made = installation.command("api_key", *everyone[start : start + KEYS_AT_ONCE])
            pairs = map(str.split, made.stdout.splitlines())
            self._keys |= {int(steamid): key for steamid, key in pairs}
        installation.enrol_superuser(journal.doors())

    def close(self):
        self._open.close()
        self._cursor = None

    def newcomer(self):
        """A player with no credit and no past, for a story that would leave its mark on others."""
        try:
            return self._newcomers.popleft()
        except IndexError:
            raise Stopped from None

    def token(self, player):
        def log_in(doors):
            reply = doors.client.post("/user/login", json={"apiKey": self._keys[player]})
            return reply.raise_for_status().json()["content"]["jwt"]

        if player not in self._tokens:
            self._tokens[player] = self._journal.ask(log_in, insists=True)
        return self._tokens[player]

    def first_sale(self, item):
        return self._look_up("SELECT min(posting_id) FROM offers_sale WHERE itemdef_id = %s", item)

    def newest_asset(self, player, item):
        query = "SELECT max(id)::text FROM ledger_asset WHERE owner_id = %s AND itemdef_id = %s"
        return self._look_up(query, player, item)

    def _look_up(self, query, *values):
        def look():
            with self._looking:
                try:
                    self._cursor = self._cursor or self._open.enter_context(self._connect())
                    self._cursor.execute(query, values)
                    return self._cursor.fetchone()[0]
                except psycopg2.Error:
                    self.close()
                    return None

        return waiting.until(look, PATIENCE_SECONDS, pause=0.2)

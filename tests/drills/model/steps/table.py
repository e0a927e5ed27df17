"""The product and the model side by side. A step acts on both, and then they are compared."""

from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from functools import wraps
from itertools import count
from typing import NamedTuple

from economy.base import clock
from economy.ledger import balances
from economy.players import api_keys
from economy.store.models import ReportCursor
from tests.drills.model import comparisons
from tests.drills.model.promises import Means
from tests.drills.model.rules.economy import Economy
from tests.drills.model.rules.game import ORE_PER_GEM
from tests.drills.model.rules.store import STORE_PRICES
from tests.drills.model.rules.world import GEM, ITEMS, ORE, PLAYERS, Refused
from tests.support import make

LONGEST_RUN = timedelta(days=10)
STEPS = {}  # the `Odds` of each, by name
numbers = count(1)


class Odds(NamedTuple):
    weight: float  # how often a random run takes the step
    choose: Callable  # takes `Dice`, and gives the step's arguments


class Step(NamedTuple):
    number: int
    name: str
    arguments: tuple

    def __str__(self):
        return f"{self.number:3}. {self.name}({', '.join(map(str, self.arguments))})"


class Row(NamedTuple):
    id: str
    item: str
    quantity: int
    paint: int | None
    locked_until: int
    tags: frozenset


def step(weight, choose):
    def register(method):
        STEPS[method.__name__] = Odds(weight, choose)

        @wraps(method)
        def take(table, *arguments):
            table.model.step_number += 1
            table.story.append(Step(table.model.step_number, method.__name__, arguments))
            result = method(table, *arguments)
            table.end_step()
            return result

        return take

    return register


class Table(ExitStack):
    """Each has players and items of its own, so the database is not emptied between runs."""

    def __init__(self, doors, steam):
        super().__init__()
        self.doors, self.steam, self.model = doors, steam, Economy()
        self.story, self.steam_calls, self.is_unwatched = [], [], False
        self.outcomes = Counter()  # how often each kind of step took effect
        self.started_at = datetime.now(UTC).replace(microsecond=0) - 2 * LONGEST_RUN
        self._pinned_time = self.enter_context(ExitStack())
        self.pass_time(0)
        ReportCursor.objects.all().delete()  # time starts afresh
        self.ids = {player: make.ALICE + next(numbers) for player in PLAYERS}
        self.ids |= {item: next(numbers) for item in ITEMS}
        for item, more in (ORE, {}), (GEM, {"exchange": f"{self.ids[ORE]}x{ORE_PER_GEM}"}):
            price = f"1;USD{STORE_PRICES[item]}"
            make.itemdef(self.ids[item], auto_stack=True, price=price, **more)
        self.tokens = {player: self.log_in(player) for player in PLAYERS}

    def end_step(self):
        if self.is_unwatched:
            self.is_unwatched = False
        else:
            self.pass_time(1)
            self.compare(is_thorough=self.model.step_number % 8 == 0)

    def compare(self, *, is_thorough=True):
        self.model.end_step()
        for player in PLAYERS:
            comparisons.compare(self, player, is_thorough=is_thorough)

    def expect(self, reply, act, *arguments):
        """The product must have done it exactly when the model can."""
        try:
            result = act(*arguments)
        except Refused:
            assert not reply["success"], f"The model refuses to {act.__name__}"
            return None
        assert reply["success"], reply
        self.took_effect()
        return result

    def took_effect(self):
        self.outcomes[self.story[-1].name] += 1

    def pass_time(self, seconds):
        self.model.now += seconds
        self._pinned_time.close()
        now = self.started_at + timedelta(seconds=self.model.now)
        self._pinned_time.enter_context(clock.at(now))

    def seconds_at(self, moment):
        return (moment - self.started_at).total_seconds()

    def log_in(self, player):
        return self.doors.log_in(api_keys.issue_key(steamid=self.ids[player]))

    def read(self, player, path, **query):
        return self.doors.read(self.tokens[player], path, **query)

    def at_desk(self, path, **typed):
        form = self.doors.open_form(f"/admin/{path}")
        return {"success": self.doors.send_form(form, reason="Drill", **typed)}

    def inventory(self, player):
        """As the game sees it, oldest first."""
        items, rows = {str(self.ids[item]): item for item in ITEMS}, []
        for row in self.doors.game("GetInventory", steamid=self.ids[player])["items"]:
            lock = row.get("tradable_after")
            until = self.seconds_at(datetime.fromisoformat(lock)) if lock else 0
            paint = row["dynamic_props"].get("paint")
            tags = frozenset(filter(None, row.get("tags", "").split(";")))
            item = items[row["itemdefid"]]
            rows.append(Row(row["itemid"], item, row["quantity"], paint, until, tags))
        return sorted(rows, key=lambda row: int(row.id))

    def means(self):
        found = Means(Counter(), Counter(), Counter())
        for player in PLAYERS:
            balance = balances.get_balance(self.ids[player])
            found.cents[player] = balance.available + balance.held - balance.debt
            for row in self.inventory(player):
                found.units[player, row.item, row.paint] += row.quantity
                found.copies[player, row.item, row.tags] += row.quantity
        return found

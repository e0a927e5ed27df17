"""What there is: units, each with an identity, the stacks that they lie in, and wallets.

A rule that the product must refuse raises `Refused` before it changes anything.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import count

from tests.drills.model.rules.wallets import Wallet

PLAYERS = ALICE, BOB, CAROL = "alice", "bob", "carol"
ITEMS = ORE, GEM = "ore", "gem"
TAGS = FINE, OLD = "cut:fine", "age:old"
ESCROW = "escrow"
HOUR = 3600
LOCK = 10 * HOUR


class Refused(Exception):
    pass


def require(condition):
    if not condition:
        raise Refused


@dataclass(eq=False, repr=False, kw_only=True)
class Thing:
    """What a step can act on. `stack 7b` is the second stack that step 7 made."""

    name: str = ""
    turn: int = 0
    real_id: object = None  # what the product calls it, once seen

    def __repr__(self):
        return self.name


@dataclass(eq=False)
class Unit:
    tags: frozenset = frozenset()
    is_copy: bool = False
    stack: "Stack | None" = None  # None once it is gone
    marked_until: int = 0  # the end of the marked credit that bought it, or its materials
    removed_from: str | None = None  # by support, until a remedy has counted that
    has_changed_hands_on_steam: bool = False
    is_recalled: bool = False

    @property
    def holder(self):
        return self.stack and self.stack.owner


@dataclass(eq=False, repr=False)
class Stack(Thing):
    owner: str
    item: str
    paint: int | None = None  # a dynamic property
    locked_until: int = 0
    is_granted: bool = False
    sender: str | None = None  # of a stack in escrow
    units: list = field(default_factory=list)  # oldest first

    @property
    def quantity(self):
        return len(self.units)

    @property
    def tags(self):
        return self.units[0].tags if self.units else frozenset()


@dataclass(eq=False)
class Share:
    """One unit of a deal."""

    unit: Unit
    is_owed: bool = False
    was_given_back: bool = False


@dataclass(eq=False, repr=False, kw_only=True)
class Deal(Thing):
    """What can be remedied: a sale, an order, a grant or a removal. `price` is of one unit."""

    seller: str | None = None
    buyer: str | None = None
    item: str | None = None
    price: int = 0
    shares: list = field(default_factory=list)
    is_reversed: bool = False

    @property
    def quantity(self):
        return len(self.shares)

    @property
    def units(self):
        return [share.unit for share in self.shares]


class World:
    def __init__(self):
        self.now, self.step_number = 0, 0
        self.things, self.frozen = {}, set()
        self.wallets = defaultdict(lambda: Wallet(lambda: self.now))
        self.turns, self._named = count(1), Counter()

    def add(self, thing):
        stem = f"{type(thing).__name__.lower()} {self.step_number}"
        thing.name, thing.turn = stem + chr(ord("a") + self._named[stem]), next(self.turns)
        self._named[stem] += 1
        self.things[thing.name] = thing
        return thing

    def every(self, kind):
        """Oldest first."""
        return [thing for thing in self.things.values() if isinstance(thing, kind)]

    def held_by(self, player):
        return [stack for stack in self.every(Stack) if stack.owner == player and stack.units]

    def is_locked(self, stack):
        return stack.locked_until > self.now

    def require_usable(self, player, stack, quantity):
        require(player not in self.frozen and stack.owner == player and stack.quantity >= quantity)

    def take(self, units):
        """Out of their stacks. Units that are not put anywhere are gone."""
        units = list(units)
        for unit in units:
            stack, unit.stack = unit.stack, None
            stack.units.remove(unit)
            self.stack_shrank(stack)
        return units

    def take_oldest(self, stack, quantity):
        return self.take(stack.units[:quantity])

    def put(self, units, stack):
        for unit in units:
            unit.stack = stack
        stack.units += units
        return stack if stack.name else self.add(stack)

    def lock(self, stack, until):
        """A stack is as restricted as its most restricted unit."""
        if until > max(stack.locked_until, self.now):
            stack.locked_until = until
            self.stack_changed(stack)

    def stack_shrank(self, stack):
        """For other rules to extend, as is `stack_changed`."""

    def stack_changed(self, stack):
        pass

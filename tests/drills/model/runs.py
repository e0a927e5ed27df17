"""Random runs, and cutting one that fails down to the steps that matter."""

from contextlib import contextmanager, suppress
from typing import NamedTuple

from tests.drills.model.dice import Dice, NothingToChoose
from tests.drills.model.rules.world import ORE, PLAYERS, Thing
from tests.drills.model.steps.carts import CartSteps
from tests.drills.model.steps.counters import CounterSteps
from tests.drills.model.steps.desk import DeskSteps
from tests.drills.model.steps.game import GameSteps
from tests.drills.model.steps.market import MarketSteps
from tests.drills.model.steps.protection import ProtectionSteps
from tests.drills.model.steps.steam import SteamSteps
from tests.drills.model.steps.store import StoreSteps
from tests.drills.model.steps.table import STEPS

# Besides each kind of step, these must have happened for a drill to have shown anything.
TURNS_OF_EVENTS = (
    *("a trade lock held", "marked credit was spent", "a claim was collected"),
    *("a resale was unwound", "a unit was copied", "a rollback left debt", "a sale was held"),
    "several listings were bought at once",
)
SEQUELS = {"sell": "buy", "counter": "take_counter", "send": "deliver", "freeze": "unfreeze"}
SEQUELS |= {"add_to_cart": "reprice", "reprice": "check_out", "add_cheapest": "check_out"}


class Leaning(NamedTuple):
    """An even mix seldom tells a long story of one unit or cent, so most runs favour some steps."""

    credit: list  # what a player may start with
    factors: dict
    otherwise: float = 1


LEANINGS = (
    Leaning(
        [300, 1000, 3000], {"offer": 2, "accept": 2, "counter": 3, "decline": 3, "withdraw": 3}
    ),
    Leaning(  # chains of sales, and their unwinding
        [5000, 20_000],
        {"sell": 4, "merge": 2, "send": 1, "deliver": 2, "send_back": 1, "consume": 0.7}
        | {
            "deliver_and_undo": 1,
            "roll_back": 1,
            "unwind_chain": 1.5,
            "unwind_hijack": 1.5,
            "unfreeze": 1,
        },
        otherwise=0.2,
    ),
    Leaning(  # marked credit and debt
        [1, 100],
        {"sell": 3, "top_up": 2, "bid": 2, "grant": 2, "charge_back": 1, "send": 1, "wait": 0.7}
        | {"roll_back": 1, "unwind_hijack": 1, "unfreeze": 1},
        otherwise=0.3,
    ),
    Leaning(  # one unit with several remedies
        [3000],
        {"sell": 2, "purchase": 3, "wait": 2, "send": 2, "merge": 2, "remove": 4, "restore": 3}
        | {"deliver_and_undo": 2, "top_up": 0, "grant": 0, "offer": 0, "bid": 0, "adjust": 0.3},
    ),
    Leaning(  # unusual prices, and goods that are recalled after they have travelled
        [3000, 20_000],
        {"sell": 3, "grant": 3, "recall": 5, "set_usual_price": 3, "pause": 2, "resume": 1}
        | {"send": 1, "deliver": 1, "roll_back": 0.7, "wait": 0.7, "unfreeze": 1},
        otherwise=0.4,
    ),
    Leaning(  # carts and bids, on a market that changes under them
        [1000, 5000, 20_000],
        {"sell": 2.5, "grant": 2, "bid": 2, "add_to_cart": 4, "add_cheapest": 3, "check_out": 3}
        | {"unlist": 2, "cancel_bid": 2, "offer": 0.7, "resume": 1, "unfreeze": 1},
        otherwise=0.25,
    ),
)


class FourDoors(
    CartSteps,
    CounterSteps,
    GameSteps,
    SteamSteps,
    MarketSteps,
    StoreSteps,
    DeskSteps,
    ProtectionSteps,
):
    """A further kind of step is a file in `steps/`, with one more base class here."""


@contextmanager
def telling_the_story(table):
    """Ends in a thorough comparison. A failure lists the steps that led to it."""
    with table:
        try:
            yield table
            table.compare()
        except AssertionError as failure:
            failure.add_note("\n".join(["The steps:", *map(str, table.story)]))
            failure.story = table.story
            raise


def play_at_random(table, *, seed, steps):
    dice, leaning = Dice(seed, table.model), LEANINGS[seed % len(LEANINGS)]
    for player in PLAYERS:
        table.adjust(player, dice.choice(leaning.credit))
        table.grant(player, ORE, dice.choice([3, 6]), *dice.tags())
    weights = [
        weight * leaning.factors.get(name, leaning.otherwise) for name, (weight, _) in STEPS.items()
    ]
    [name] = dice.choices(list(STEPS), weights)
    while len(table.story) < steps:
        with suppress(NothingToChoose):
            getattr(table, name)(*STEPS[name].choose(dice))
        is_sequel = name in SEQUELS and dice.random() < 0.6
        [name] = [SEQUELS[name]] if is_sequel else dice.choices(list(STEPS), weights)


def replay(table, story):
    """Steps keep their numbers, and so things their names. One whose thing is missing is left."""
    things = table.model.things
    for number, name, arguments in story:
        if all(each.name in things for each in arguments if isinstance(each, Thing)):
            table.model.step_number = number - 1
            same = (things[each.name] if isinstance(each, Thing) else each for each in arguments)
            getattr(table, name)(*same)


def shrink(failure, open_table):
    """Leave out ever fewer steps at a time, for as long as the run still fails."""
    size = len(failure.story) // 4
    while size:
        end = len(failure.story) - 1
        while end > 0:
            story = failure.story
            try:
                with open_table() as table:
                    replay(table, story[: max(0, end - size)] + story[end:])
            except AssertionError as smaller:
                failure = smaller
            end = min(end - size, len(failure.story) - 1)
        size //= 2
    return failure

import os
import secrets
from collections import Counter
from types import ModuleType

import httpx
import pytest
from django.contrib.auth.models import User
from django.core.wsgi import get_wsgi_application

from economy.ledger.drafts import Draft
from tests.drills.model import market_promises, promises, runs, scenes
from tests.drills.model.rules import market, offers, world
from tests.drills.model.steps.table import STEPS
from tests.support.doors import Doors

EVERYTHING = {*STEPS, *runs.TURNS_OF_EVENTS}
LONG_RUNS, LONG_RUN_STEPS = 60, 100
SHORT_SEEDS, SHORT_RUN_STEPS = range(len(runs.LEANINGS)), 50


@pytest.fixture
def open_table(settings, steam):
    settings.OFFER_MAX_ACTIVE = offers.MOST_OFFERS
    settings.PURCHASE_TRADE_LOCK_HOURS = world.LOCK // world.HOUR
    settings.STEAM_SETTLE_SECONDS = 0
    settings.API_RATE_LIMIT = None
    transport = httpx.WSGITransport(get_wsgi_application())
    doors = Doors(httpx.Client(transport=transport, base_url="http://127.0.0.1"))
    User.objects.create_superuser("supervisor", password="drill")
    doors.enrol_staff("supervisor", "drill")
    return lambda: runs.telling_the_story(runs.FourDoors(doors, steam))


def play_at_random(open_table, seeds, steps=LONG_RUN_STEPS):
    outcomes = Counter()
    for seed in seeds:
        with open_table() as table:
            runs.play_at_random(table, seed=seed, steps=steps)
        outcomes += table.outcomes
    return outcomes


def test_the_promises_are_kept_in_scenes_that_take_every_kind_of_step(open_table):
    outcomes = Counter()
    for scene in scenes.ALL:
        with open_table() as table:
            scene(table)
        outcomes += table.outcomes

    assert set(outcomes) == EVERYTHING


def test_the_promises_are_kept_in_random_runs(open_table, is_long):
    if not is_long:
        outcomes = play_at_random(open_table, SHORT_SEEDS, SHORT_RUN_STEPS)
        assert len(outcomes) >= len(EVERYTHING) / 2  # the scenes take the rest
        return
    first = int(os.environ.get("TRADEPOST_DRILL_SEED") or secrets.randbelow(10**9))
    print(f"\nTRADEPOST_DRILL_SEED={first} repeats these runs.")
    try:
        outcomes = play_at_random(open_table, range(first, first + LONG_RUNS))
    except AssertionError as failure:
        print("One failed. Finding the steps that matter takes some minutes.")
        raise runs.shrink(failure, open_table) from None
    print(f"What took effect: {dict(outcomes)}")
    assert set(outcomes) == EVERYTHING


@pytest.fixture
def _the_first_releases_rollback(monkeypatch, unpack, tmp_path):
    """Its own code for reversing a posting, from git, under today's desk."""
    folder = unpack("0.1.0", tmp_path / "release") / "economy/ledger/rollback"
    plans, steps = ModuleType("plans"), ModuleType("steps")
    for module in plans, steps:
        source = folder / f"{module.__name__}.py"
        exec(compile(source.read_text(), source, "exec"), vars(module))
    steps.plans = plans
    monkeypatch.setattr("economy.ledger.rollback.service.reverse", steps.reverse)


@pytest.fixture
def _no_marks(monkeypatch):
    """The wallets' marks are not compared either, so that it takes an item to show the fault."""
    pay = Draft.pay
    monkeypatch.setattr(Draft, "pay", lambda *how, marked_until=None, **more: pay(*how, **more))
    monkeypatch.setattr("tests.drills.model.comparisons.marks", lambda *_: None)


@pytest.fixture
def _bids_without_tags(monkeypatch):
    monkeypatch.setattr("offers.tagged.bids.required_of", lambda *_: [])


@pytest.fixture
def _carts_at_any_price(monkeypatch):
    def follow(line, seen):
        line.price = line.listing.price

    monkeypatch.setattr("offers.cart.checkout._hold_to", follow)


CONTROLS = {
    "_the_first_releases_rollback": {
        scenes.a_thief_uses_a_little_of_the_loot: promises.NO_UNIT_TWICE,
        scenes.the_loot_waits_out_the_rollback_on_the_community_market: promises.NO_UNIT_TWICE,
        scenes.the_loot_is_spoiled: promises.VICTIM_MADE_WHOLE,
    },
    "_no_marks": {scenes.a_stolen_card_pays_an_accomplice: promises.MARKS_STAY},
    "_bids_without_tags": {scenes.a_collector_bids_for_fine_old_ore: market_promises.ONLY_AS_BID},
    "_carts_at_any_price": {scenes.a_price_rises_under_a_cart: market_promises.WHOLE_CART},
}


@pytest.mark.damages_the_books
@pytest.mark.parametrize("sabotage", CONTROLS)
def test_a_promise_is_broken_with(sabotage, open_table, request, is_long):
    request.getfixturevalue(sabotage)

    for scene, promise in CONTROLS[sabotage].items():
        with pytest.raises(promises.Broken, match=promise), open_table() as table:
            scene(table)

    if is_long:
        broken = filter(None, (broken_promise(open_table, seed) for seed in range(LONG_RUNS)))
        print(f"\nChance found it too: {next(broken)}")


def broken_promise(open_table, seed):
    """A run that only differs from the model does not count."""
    try:
        play_at_random(open_table, [seed])
    except AssertionError as failure:
        return failure if isinstance(failure, promises.Broken) else None
    return None


def test_the_model_notices_a_fee_that_is_one_cent_out(open_table, monkeypatch):
    monkeypatch.setattr("offers.pricing.fee_per_unit", lambda price: market.fee_on(price) + 1)

    with pytest.raises(AssertionError) as failure, open_table() as table:
        scenes.players_haggle(table)

    assert failure.value.story[-1].name == "accept"

"""Each pair of calls is held just before it posts, so only a lock can keep them apart."""

import json
from functools import partial

import pytest

from economy.inventory import changes
from economy.players.identity import ensure_player
from offers import listings
from tests.support import make
from tests.support.game_server import send
from tests.support.make import ALICE, BOB, HAT
from tests.support.races import meet_before, race, winners

ORE, SWORD = 200, 300


@pytest.fixture(autouse=True)
def _meet_before_posting(monkeypatch):
    meet_before(monkeypatch, changes, "post", patience=0.3)


def call(method, **fields):
    return lambda: send(method, **fields).json()["response"]


def codes(answers):
    return sorted(answer.get("error_code", "ok") for answer in answers)


def crafting(stack):
    return call(
        "ExchangeItem", materialsitemid=[stack.pk], materialsquantity=[2], outputitemdefid=SWORD
    )


def test_one_request_sent_six_times_at_once_grants_once():
    answers = race(*[call("AddItem", itemdefid=HAT, requestid=1)] * 6)
    assert sorted(answer["replayed"] for answer in answers) == [False] + [True] * 5
    assert len({answer["item_json"] for answer in answers}) == 1
    assert make.holdings(ALICE) == [(HAT, 1)]


@pytest.mark.parametrize("is_known", [True, False])
def test_first_grants_make_one_stack(is_known):
    if is_known:
        ensure_player(ALICE)
    race(*[call("AddItem", itemdefid=ORE)] * 4)
    assert make.holdings(ALICE) == [(ORE, 4)]


def test_a_promo_is_claimed_once():
    make.itemdef(400, promo="manual")
    ensure_player(ALICE)  # creating the player would itself make the calls take turns
    answers = race(*[call("AddPromoItem", itemdefid=400)] * 4)
    assert sorted(len(json.loads(answer["item_json"])) for answer in answers) == [0, 0, 0, 1]
    assert make.holdings(ALICE) == [(400, 1)]


def test_materials_craft_once():
    assert codes(race(*[crafting(make.asset(ALICE, ORE, 3))] * 2)) == ["not_enough_units", "ok"]
    assert make.holdings(ALICE) == [(ORE, 1), (SWORD, 1)]


def test_a_material_is_crafted_or_consumed():
    stack = make.asset(ALICE, ORE, 2)
    crafted, consumed = race(crafting(stack), call("ConsumeItem", itemid=stack.pk, quantity=2))
    assert codes([crafted, consumed]) == ["asset_not_held", "ok"]
    assert make.holdings(ALICE) == [(SWORD, 1)] * crafted["success"]


def test_a_listed_item_is_sold_or_consumed():
    hat = make.listed(ALICE, price=1000)
    make.money(BOB, 1000)
    buy = partial(listings.buy, buyer=BOB, asset_id=hat.pk, price=1000, amount=1)
    consumed, bought = race(call("ConsumeItem", itemid=hat.pk), buy)
    assert consumed["success"] != bool(winners([bought]))
    bobs = (1000, []) if consumed["success"] else (0, [(HAT, 1)])
    assert (make.wallet(BOB), make.holdings(BOB)) == bobs


def test_two_stacks_poured_into_each_other_lose_nothing():
    one, other = make.asset(ALICE, ORE, 3).pk, make.asset(ALICE, ORE, 3).pk
    answers = race(
        call("CombineItemStacks", fromitemid=one, destitemid=other, quantity=3),
        call("CombineItemStacks", fromitemid=other, destitemid=one, quantity=3),
    )
    assert (codes(answers), make.holdings(ALICE)) == (["asset_not_held", "ok"], [(ORE, 6)])


def test_no_update_of_a_property_is_lost():
    hat = make.asset(ALICE)
    updates = ({"itemid": hat.pk, "property_name": name, "property_value_int": 1} for name in "ab")
    race(*(call("ModifyItems", updates=[update]) for update in updates))
    hat.refresh_from_db()
    assert hat.properties == {"a": 1, "b": 1}

from datetime import UTC, datetime, timedelta

import pytest

from economy.base import clock
from economy.catalog.grammars import format_instant
from economy.inventory import grants
from economy.ledger import freezes
from economy.ledger.models import Posting
from economy.players.models import Notification
from tests.support import make
from tests.support.game_server import answer_of, items, refused, send, stacks
from tests.support.make import AGENT, ALICE, BOB, HAT

ORE, SWORD = 200, 300
TOMORROW = clock.now() + timedelta(days=1)


def test_a_new_item_has_every_field_of_valves_row():
    steamid = 2**64 - 1
    with clock.at(datetime(2027, 3, 4, 5, 6, 7, 890123, UTC)):
        [row] = items("AddItem", steamid=steamid, itemdefid=[HAT])
        assert items("GetInventory", steamid=steamid) == [row]
    assert row["itemid"].isdigit()
    assert row == {
        "accountid": str(steamid),
        "itemid": row["itemid"],
        "Timestamp": "2027-03-04T05:06:07.8901230Z",
        "originalitemid": row["itemid"],
        "itemdefid": "100",
        "appid": 480,
        "position": 0,
        "quantity": 1,
        "transid": "",
        "state": "",
        "origin": "external",
        "price": "",
        "acquired": "20270304T050607Z",
        "state_changed_timestamp": "20270304T050607Z",
        "tags": "",
        "dynamic_props": {},
    }


def test_quantities_and_properties_go_by_position_or_to_all():
    rows = items("AddItem", itemdefid=[HAT, ORE], itemquantity=[1, 9], itempropsjson=["", {"a": 1}])
    assert [(row["quantity"], row["dynamic_props"]) for row in rows] == [(1, {}), (9, {"a": 1})]
    rows = items("AddItem", itemdefid=[HAT, SWORD], itempropsjson='{"b": true}')
    assert [row["dynamic_props"] for row in rows] == [{"b": True}] * 2
    assert refused("AddItem", itemdefid=[HAT, ORE], itemquantity=[1])[0] == 400


def test_the_flags_of_add_item_have_their_effects():
    [plain] = items("AddItem", itemdefid=HAT, requestid=6, notify=0, trade_restriction="false")
    assert "tradable_after" not in plain and not Notification.objects.exists()
    with clock.at(TOMORROW):
        [locked] = items(
            "AddItem", itemdefid=HAT, requestid=7, notify=1, trade_restriction=True, is_purchase=1
        )
    assert locked["tradable_after"] == format_instant(TOMORROW + timedelta(hours=72))
    assert Notification.objects.get().player_id == ALICE
    assert list(Posting.objects.order_by("pk").values_list("reference", flat=True)) == ["", "7"]


def test_one_undefined_item_refuses_them_all():
    assert refused("AddItem", itemdefid=[HAT, 2**64 - 1]) == (200, 9, "unknown_item")


def test_the_most_that_one_call_can_create(monkeypatch):
    assert refused("AddItem", itemdefid=HAT, itemquantity=10_001) == (200, 25, "limit_exceeded")
    monkeypatch.setattr(grants, "MAX_NEW_ITEMS", 5)
    assert len(items("AddItem", itemdefid=[HAT, ORE, ORE], itemquantity=[4, 9, 9])) == 5
    assert refused("AddItem", itemdefid=[HAT, ORE], itemquantity=[5, 1])[2] == "limit_exceeded"


def test_a_stack_is_consumed_in_parts():
    stack = make.asset(ALICE, ORE, 5)
    assert stacks(items("ConsumeItem", itemid=stack.pk)) == [(ORE, 4)]
    assert refused("ConsumeItem", itemid=stack.pk, quantity=5) == (200, 11, "not_enough_units")
    assert refused("ConsumeItem", itemid=stack.pk, quantity=0)[0] == 400
    assert refused("ConsumeItem", itemid=stack.pk, steamid=BOB) == (200, 9, "asset_not_held")
    [row] = items("ConsumeItem", itemid=stack.pk, quantity="4")
    assert (row["quantity"], row["state"]) == (0, "removed")
    assert refused("ConsumeItem", itemid=stack.pk) == (200, 9, "asset_not_held")
    assert items("GetInventory") == []


def test_an_exchange_lists_what_was_used_and_made():
    recipe = {"materialsitemid": [make.asset(ALICE, ORE, 2).pk], "outputitemdefid": SWORD}
    assert refused("ExchangeItem", **recipe, materialsquantity=[1]) == (200, 42, "no_recipe")
    assert refused("ExchangeItem", **recipe, materialsquantity=[1, 1])[0] == 400
    rows = items("ExchangeItem", **recipe, materialsquantity=[2])
    assert [(row["itemdefid"], row["state"]) for row in rows] == [("200", "removed"), ("300", "")]


def test_split_and_combine_carry_the_lock():
    locked, free = make.asset(ALICE, ORE, 5, tradable_after=TOMORROW), make.asset(ALICE, ORE, 1)
    assert refused("SplitItemStack", itemid=locked.pk, quantity=5)[2] == "not_enough_units"
    rest, part = items("SplitItemStack", itemid=locked.pk, quantity=2)
    assert (rest["itemid"], rest["quantity"], part["quantity"]) == (str(locked.pk), 3, 2)
    assert part["originalitemid"] == str(locked.pk)
    gone, joined = items(
        "CombineItemStacks", fromitemid=part["itemid"], destitemid=free.pk, quantity=2
    )
    assert (gone["state"], joined["quantity"]) == ("removed", 3)
    assert joined["tradable_after"] == format_instant(TOMORROW)


def test_only_two_like_stacks_combine():
    one, other = make.asset(ALICE, ORE), make.asset(ALICE, ORE, tags=["vein:deep"])
    call = {"fromitemid": one.pk, "quantity": 1}
    assert refused("CombineItemStacks", **call, destitemid=other.pk) == (200, 42, "stacks_differ")
    assert refused("CombineItemStacks", **call, destitemid=one.pk)[0] == 400


def test_consolidate_takes_locked_stacks_only_by_force():
    for fields in {}, {}, {"tradable_after": TOMORROW}, {"tags": ["a:b"]}, {"settles_at": TOMORROW}:
        make.asset(ALICE, ORE, 2, **fields)
    make.asset(ALICE), make.asset(ALICE)
    assert stacks(items("Consolidate", itemdefid=[ORE])) == [(ORE, 0), (ORE, 4)]
    assert items("Consolidate", itemdefid=[ORE]) == []
    _, whole = items("Consolidate", itemdefid=[ORE], force=True)
    assert whole["tradable_after"] == format_instant(TOMORROW)
    assert make.holdings(ALICE) == [(ORE, 6), (ORE, 2), (ORE, 2), (HAT, 1), (HAT, 1)]


def test_hundreds_of_stacks_consolidate_and_each_unit_can_still_be_traced():
    [oldest, *_] = items("AddItem", itemdefid=HAT, itemquantity=230)
    items("AddItem", itemdefid=HAT, trade_restriction=True)
    last_grant = Posting.objects.latest("pk").pk
    assert len(items("Consolidate", itemdefid=HAT, force=True)) == 231
    [whole] = items("GetInventory")
    assert (whole["itemid"], whole["quantity"]) == (oldest["itemid"], 231)
    assert "tradable_after" in whole
    make.rolled_back(last_grant)
    assert make.holdings(ALICE) == [(HAT, 230)]


def spending(stack):
    return {
        "ConsumeItem": {"itemid": stack.pk},
        "ExchangeItem": {
            "materialsitemid": [stack.pk],
            "materialsquantity": [2],
            "outputitemdefid": SWORD,
        },
    }


def test_a_frozen_player_cannot_consume_or_craft():
    stack = make.asset(ALICE, ORE, 5)
    freezes.freeze(steamid=ALICE, actor=AGENT)
    for method, fields in spending(stack).items():
        assert refused(method, **fields) == (200, 15, "frozen")


def test_what_steam_delivered_stays_whole_until_it_settles():
    own, stack = make.asset(ALICE, ORE, 5), make.asset(ALICE, ORE, 9, settles_at=TOMORROW)
    calls = [
        *spending(stack).items(),
        ("SplitItemStack", {"itemid": stack.pk, "quantity": 1}),
        ("CombineItemStacks", {"fromitemid": stack.pk, "destitemid": own.pk, "quantity": 1}),
        ("CombineItemStacks", {"fromitemid": own.pk, "destitemid": stack.pk, "quantity": 1}),
    ]
    for method, fields in calls:
        assert refused(method, **fields) == (200, 11, "asset_settling")
        with clock.at(TOMORROW):
            answer_of(send(method, **fields))


@pytest.mark.parametrize("size", [1, 40])
def test_queries_do_not_grow_with_the_items(django_assert_num_queries, size):
    make.itemdef(SWORD, exchange=f"{HAT}x{size}")
    # Two of each count are BEGIN and COMMIT.
    with django_assert_num_queries(5):
        hats = [row["itemid"] for row in items("AddItem", itemdefid=[HAT] * size)]
    with django_assert_num_queries(7):
        [ore] = items("AddItem", itemdefid=[ORE] * size, requestid=1)
    with django_assert_num_queries(1):
        items("GetInventory")
    with django_assert_num_queries(5):
        items("ConsumeItem", itemid=ore["itemid"])
    with django_assert_num_queries(7):
        items(
            "ExchangeItem",
            materialsitemid=hats,
            materialsquantity=[1] * size,
            outputitemdefid=SWORD,
        )

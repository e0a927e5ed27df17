import pytest

from tests.support import make
from tests.support.game_server import answer_of, books, items, refused, rows_of, send, stacks
from tests.support.make import ALICE, BOB, HAT

ORE, SWORD = 200, 300
CHANGES = {
    "AddItem": lambda a, b: {"itemdefid": [HAT, ORE]},
    "AddPromoItem": lambda a, b: {"itemdefid": 400},
    "ConsumeItem": lambda a, b: {"itemid": a, "quantity": 5},
    "ExchangeItem": lambda a, b: {
        "materialsitemid": [a],
        "materialsquantity": [2],
        "outputitemdefid": SWORD,
    },
    "ModifyItems": lambda a, b: {
        "updates": [{"itemid": a, "property_name": "n", "property_value_int": 1}]
    },
    "Consolidate": lambda a, b: {"itemdefid": [ORE]},
    "SplitItemStack": lambda a, b: {"itemid": a, "quantity": 1},
    "CombineItemStacks": lambda a, b: {"fromitemid": a, "destitemid": b, "quantity": 1},
}


@pytest.mark.parametrize("method", CHANGES)
def test_a_repeat_changes_nothing_and_gives_the_same_items(method):
    make.itemdef(400, promo="manual")
    fields = CHANGES[method](make.asset(ALICE, ORE, 5).pk, make.asset(ALICE, ORE, 5).pk)
    first = answer_of(send(method, requestid=2**64 - 1, **fields))
    after_first = books()
    assert first["replayed"] is False and first["item_json"] != "[]"
    assert answer_of(send(method, requestid=2**64 - 1, **fields)) == first | {"replayed": True}
    assert books() == after_first


def test_a_repeat_shows_the_items_as_they_now_stand():
    hat, ore = items("AddItem", itemdefid=[HAT, ORE], itemquantity=[1, 5], requestid=9)
    items("ConsumeItem", itemid=ore["itemid"], quantity=2)
    make.money(BOB, 1000)
    make.sale(ALICE, BOB, int(hat["itemid"]))
    rows = items("AddItem", itemdefid=[SWORD], requestid=9)
    assert (stacks(rows), rows[0]["state"]) == ([(HAT, 0), (ORE, 3)], "removed")


def test_a_failed_request_may_be_tried_again():
    assert refused("AddItem", itemdefid=777, requestid=9)[2] == "unknown_item"
    make.itemdef(777)
    response = send("AddItem", itemdefid=777, requestid=9)
    assert (stacks(rows_of(response)), answer_of(response)["replayed"]) == ([(777, 1)], False)


@pytest.mark.parametrize("requestid", [None, 0, ""])
def test_with_no_requestid_every_call_counts(requestid):
    for _ in range(2):
        assert "replayed" not in answer_of(send("AddItem", itemdefid=HAT, requestid=requestid))
    assert make.holdings(ALICE) == [(HAT, 1)] * 2


def test_an_id_belongs_to_one_player_and_one_method():
    [hat] = items("AddItem", itemdefid=HAT, requestid=9)
    items("AddItem", steamid=BOB, itemdefid=HAT, requestid=9)
    items("ConsumeItem", itemid=hat["itemid"], requestid=9)
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([], [(HAT, 1)])

from datetime import timedelta

import pytest

from economy.base import clock
from economy.inventory import properties
from economy.ledger.models import Posting
from tests.support import asset_server, make
from tests.support.game_server import items, refused, send
from tests.support.make import ALICE, BOB


def update(asset, name="n", **value):
    """Takes `int=1` for `property_value_int`, and so on. With no value it is a removal."""
    fields = {f"property_value_{kind}": each for kind, each in value.items()}
    target = {"itemid": str(asset.pk), "property_name": name}
    return target | (fields or {"remove_property": True})


def modify(*updates, **fields):
    return [row["dynamic_props"] for row in items("ModifyItems", updates=updates, **fields)]


@pytest.mark.parametrize(
    ("value", "stored"),
    [
        ({"string": ""}, ""),
        ({"string": "12"}, "12"),
        ({"bool": False}, False),
        ({"bool": "1"}, True),
        ({"int": 0}, 0),
        ({"int": "-9223372036854775808"}, -(2**63)),
        ({"int": 2**63 - 1}, 2**63 - 1),
        ({"float": "0.1"}, 0.1),
        ({"float": 2}, 2.0),
        ({"float": 16777217}, 16777216.0),
        ({"float": "-0"}, 0.0),
        ({"float": "-1.5e16"}, -1.5e16),
        ({"string": '\\" 1e16'}, '\\" 1e16'),
        ({"float": "3.4028235e38"}, 3.4028235e38),
    ],
)
def test_a_value_keeps_its_type(value, stored):
    answered = modify(update(make.asset(ALICE), **value))
    [row] = items("GetInventory")
    assert repr(answered[0]) == repr(row["dynamic_props"]) == repr({"n": stored})
    [logged] = Posting.objects.latest("pk").details["properties"].values()
    assert repr(logged["n"]["after"]) == repr(stored)


@pytest.mark.parametrize(
    "value",
    [
        {"string": 1},
        {"string": "a\x00"},
        {"bool": 2},
        {"int": 2**63},
        {"int": 1.5},
        {"int": True},
        {"float": "nan"},
        {"float": "1e39"},
        {"float": True},
        {"int": 1, "string": "1"},
        {"int": None},
        {"name": "two words", "int": 1},
        {"name": "é", "int": 1},
        {"name": "", "int": 1},
    ],
)
def test_one_bad_update_refuses_them_all(value):
    hat = make.asset(ALICE)
    updates = [update(hat, "good", int=1), update(hat, **value)]
    assert refused("ModifyItems", updates=updates) == (400, 8, "invalid_input")


def test_updates_apply_in_order_and_are_recorded():
    hat = make.asset(ALICE, properties={"color": "red", "kept": 1})
    updates = update(hat, int=1), update(hat, "color"), update(hat, "absent"), update(hat, int=2)
    assert modify(*updates) == [{"kept": 1, "n": 2}]
    assert Posting.objects.latest("pk").details["properties"][str(hat.pk)] == {
        "color": {"before": "red", "after": None},
        "n": {"before": None, "after": 2},
    }


def test_setting_what_is_there_posts_nothing():
    hat = make.asset(ALICE, properties={"n": 1})
    assert (modify(update(hat, int=1)), modify()) == ([{"n": 1}], [])
    assert Posting.objects.count() == 1
    assert modify(update(hat, bool=True))[0]["n"] is True


def test_updates_are_required_and_only_for_the_owner():
    assert refused("ModifyItems")[0] == 400
    updates = [update(make.asset(ALICE), int=1), update(make.asset(BOB), int=1)]
    assert refused("ModifyItems", updates=updates) == (200, 9, "asset_not_held")


def test_a_request_older_than_the_last_modification_is_refused():
    hat, now = make.asset(ALICE), clock.now()
    with clock.at(now):
        modify(update(hat, int=1), timestamp=1513274037)
    second = int(now.timestamp())
    stale = refused("ModifyItems", updates=[update(hat, int=2)], timestamp=second - 1)
    assert stale == (200, 11, "modified_since")
    assert modify(update(hat, int=2), timestamp=second) == [{"n": 2}]


def test_an_item_takes_1024_bytes_in_all():
    hat = make.asset(ALICE)
    modify(update(hat, string="é" * 508))  # and the eight of {"n":""}
    for more in update(hat, string="é" * 508 + "x"), update(hat, "m", int=1):
        assert refused("ModifyItems", updates=[more]) == (200, 25, "limit_exceeded")


def test_a_call_takes_100_items():
    rows = items("AddItem", itemdefid=100, itemquantity=101)
    updates = [{"itemid": r["itemid"], "property_name": "n", "property_value_int": 1} for r in rows]
    assert refused("ModifyItems", updates=updates) == (200, 25, "limit_exceeded")
    assert modify(*updates[:100], *updates[:100]) == [{"n": 1}] * 100


def test_the_rate_is_limited_for_each_player(monkeypatch):
    monkeypatch.setattr(properties, "MAX_CHANGES_PER_MINUTE", 2)
    hat = make.asset(ALICE)
    modify(update(hat, int=1)), modify(update(hat, int=2))
    assert refused("ModifyItems", updates=[update(hat, int=3)]) == (429, 84, "too_many_changes")
    assert send("ModifyItems", updates=[update(hat, int=3)])["Retry-After"] == "60"
    modify(update(make.asset(BOB), int=1), steamid=BOB)
    with clock.at(clock.now() + timedelta(minutes=1)):
        assert modify(update(hat, int=3)) == [{"n": 3}]


def test_a_steam_trade_clears_properties_and_keeps_tags():
    hat = make.asset(ALICE, tags=["paint:red"])
    modify(update(hat, int=1))
    asset_server.trade(ALICE, BOB, hat.pk, 1)
    [row] = items("GetInventory", steamid=BOB)
    assert (row["dynamic_props"], row["tags"], row["origin"]) == ({}, "paint:red", "trade")
    assert row["originalitemid"] == str(hat.pk)


@pytest.mark.parametrize("empty", [{"string": ""}, {"int": ""}, {"int": 0, "bool": False}])
def test_what_a_client_leaves_empty_is_not_given(empty):
    hat = make.asset(ALICE)
    assert modify(update(hat, int=1)) == [{"n": 1}]
    removal = update(hat, **empty) | {"remove_property": True}
    assert modify(removal, timestamp=0) == [{}]
    both = removal | {"property_value_string": "red"}
    assert refused("ModifyItems", updates=[both]) == (400, 8, "invalid_input")

"""Ways of writing a catalog that games on Steam rely on."""

import pytest

from economy.catalog import prices
from economy.inventory import exchanges, grants, loot_drops
from economy.inventory.tools import ToolDoesNotFit
from economy.store.errors import NotForSale
from tests.support import game_server, make, store
from tests.support.catalogs import load
from tests.support.make import ALICE


def define(itemdefid, kind="item", **properties):
    return {"itemdefid": itemdefid, "type": kind, "tradable": True, **properties}


NO_DROP = define(121, "bundle", bundle="121x0")


def grant(itemdefid, quantity=1):
    return grants.grant(steamid=ALICE, items=[(itemdefid, quantity)], actor=make.AGENT).assets


def exchange(output, *assets):
    materials = [(asset.pk, 1) for asset in assets]
    return exchanges.exchange(steamid=ALICE, materials=materials, output=output, actor=make.AGENT)


def test_a_quantity_or_weight_of_0_gives_nothing():
    load(
        *(define(120, auto_stack=True), define(1), NO_DROP),
        define(122, "generator", bundle="120;121;1x0;999x0"),
        define(123, "generator", bundle="1x0", exchange="120,1x0"),
        strict=True,
    )
    assert grant(121) == grant(123) == make.holdings(ALICE) == []
    [stack] = grant(122, 1000)
    assert stack.itemdef_id == 120 and 400 < stack.quantity < 600
    exchange(123, stack)
    assert make.holdings(ALICE) == [(120, stack.quantity - 1)]


def test_a_call_that_gives_nothing_succeeds_once():
    load(NO_DROP)
    call = {"steamid": ALICE, "itemdefid": [121], "requestid": 7}
    answers = [game_server.answer_of(game_server.send("AddItem", **call)) for _ in range(2)]
    assert [(each["item_json"], each["replayed"]) for each in answers] == [
        ("[]", False),
        ("[]", True),
    ]


def test_steam_cannot_draw_a_loot_drop_again_that_gave_nothing():
    load(NO_DROP)
    drop = {"steamid": ALICE, "itemdefid": 121, "reference": 5}
    assert loot_drops.grant_drop(**drop).refusal.code == "nothing_drawn"
    load(define(1), define(121, "bundle", bundle="1"))
    assert loot_drops.grant_drop(**drop).refusal.code == "nothing_drawn"
    assert make.holdings(ALICE) == []


def test_a_tag_with_a_weight_of_0_is_never_drawn():
    load(
        define(1),
        define(2, "tag_generator", tag_generator_name="fx", tag_generator_values="gold:0;iron"),
        define(3, "tag_generator", tag_generator_name="old", tag_generator_values="gone:0"),
        define(4, "bundle", bundle="1x30", tag_generators="2;3"),
        strict=True,
    )
    assert [asset.tags for asset in grant(4)] == [["fx:iron"]] * 30


def test_the_store_prices_what_is_given_and_never_sells_nothing(steam):
    load(
        *(define(1, price="1;USD100"), define(2), NO_DROP),
        define(3, "bundle", bundle="1x2;2x0", price="1;VLV0"),
        define(4, "generator", bundle="1x999;121"),
        define(5, "bundle", bundle="4", price="1;USD50", use_bundle_price=True),
    )
    assert prices.store_prices([3])[0].prices["USD"].amount == 200
    with pytest.raises(NotForSale):
        store.started(ALICE, 5)


def test_an_item_may_take_single_tags_from_tools():
    load(
        define(1, allowed_tags_from_tools="counter:111;paint"),
        *(define(pk, "tag_tool", tags=f"counter:{pk}") for pk in (111, 112)),
        define(2, "tag_generator", tag_generator_name="counter", tag_generator_values="111:999;9"),
        define(113, "tag_tool", tag_generators="2"),
    )
    [gun] = grant(1)
    for misfit in (112, 113):
        with pytest.raises(ToolDoesNotFit):
            exchange(1, gun, *grant(misfit))
    changed = exchange(1, gun, *grant(111)).assets
    assert [asset.tags for asset in changed if asset.quantity] == [["counter:111"]]

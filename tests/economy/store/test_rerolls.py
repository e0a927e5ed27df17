import json

import pytest

from economy.base import clock
from economy.catalog import importing
from economy.ledger.models import Case
from economy.store import refunds
from tests.support import make, store
from tests.support.make import ALICE, BOB, HAT
from tests.support.store import KIT, TONIC

ROLL, INNER, LUCKY_BAG = 500, 501, 502
PRICE = {"price": "1;USD100", "use_bundle_price": True}


def advice(*itemdefs):
    report = importing.preview_import(json.dumps(itemdefs).encode())
    return [each.itemdefid for each in report.warnings if "sell a crate" in each.message]


def bundle(itemdefid, contents, **fields):
    return {"itemdefid": itemdefid, "type": "bundle", "name": "B", "bundle": str(contents)} | fields


def test_the_import_warns_of_a_priced_bundle_with_a_generator_at_any_depth():
    make.itemdef(ROLL, type="generator", bundle=f"{HAT};{TONIC}")
    make.itemdef(9, type="tag_generator", tag_generator_name="a", tag_generator_values="b;c")

    warned = advice(
        bundle(INNER, ROLL),
        bundle(LUCKY_BAG, f"{HAT};{INNER}", **PRICE),
        bundle(503, KIT, **PRICE),
        bundle(504, HAT, tag_generators="9", **PRICE),
    )

    assert warned == [LUCKY_BAG, 504]


def test_the_import_warns_when_a_part_of_a_stored_bundle_becomes_a_generator():
    assert advice(bundle(TONIC, HAT, type="generator")) == [KIT]


@pytest.fixture
def reroll(steam):
    make.itemdef(ROLL, type="generator", bundle=f"{HAT};{TONIC}")
    make.itemdef(INNER, type="bundle", bundle=str(ROLL))
    make.itemdef(LUCKY_BAG, type="bundle", bundle=str(INNER), **PRICE)

    def buy_and_refund(steamid, itemid=LUCKY_BAG):
        order = store.bought(steam, steamid, itemid)
        for _ in range(2):
            refunds.accept_steam_refund(orderid=order.pk, steamid=steamid, is_forced=False)

    return buy_and_refund


def test_a_second_refund_of_a_roll_by_one_player_opens_a_case(reroll):
    reroll(ALICE)
    reroll(ALICE, KIT)
    reroll(BOB)
    assert not Case.objects.exists()

    reroll(ALICE)
    reroll(ALICE)
    assert (Case.objects.get().player_id, make.holdings(ALICE)) == (ALICE, [])

    Case.objects.update(closed_at=clock.now())
    reroll(ALICE)
    assert "4 refunds" in Case.objects.get(closed_at=None).summary

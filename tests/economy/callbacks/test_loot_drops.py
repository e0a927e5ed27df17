from functools import partial

from economy.ledger.models import Asset, Kind, StaleInventory
from tests.support import make, races
from tests.support.asset_server import call
from tests.support.make import ALICE, BOB, HAT


def drop(promoid=HAT, owner=ALICE, reference=2**64 - 1, **more):
    parameters = {"owner": owner, "promoid": promoid, "audit_reference": reference, "appid": None}
    return call("GrantPromoItem", **parameters | more)


def test_a_drop_is_granted_once_for_each_reference():
    make.itemdef()

    results = races.race(*(partial(drop, request_repeated=each) for each in (0, 1, 1)))

    hat = Asset.objects.held_by(ALICE).get()
    assert results == [{"success": True, "new_assetid": hat.pk, "new_contextid": 2}] * 3
    assert hat.posting.kind == Kind.PROMO
    assert drop(reference=5)["new_assetid"] != hat.pk
    assert drop(owner=BOB)["code"] == "idempotency_key_reused"


def test_a_bundle_is_unpacked_and_steam_is_owed_a_flush():
    make.itemdef()
    make.itemdef(200, type="bundle", bundle="100x2")

    assert drop(200)["success"]

    assert make.holdings(ALICE) == [(HAT, 1), (HAT, 1)]
    assert StaleInventory.objects.filter(player=ALICE).exists()


def test_should_retry_is_a_boolean_and_false_is_final():
    assert drop(key="wrong")["should_retry"] is True
    assert drop()["should_retry"] is False

    make.itemdef()

    assert drop(request_repeated=1)["should_retry"] is False
    assert make.holdings(ALICE) == []


def test_a_drop_waits_for_a_broken_catalog_to_be_mended():
    make.itemdef(200, type="bundle", bundle="100")
    assert drop(200)["should_retry"] is True

    make.itemdef()

    assert drop(200, request_repeated=1)["success"]

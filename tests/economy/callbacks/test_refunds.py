from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from economy.base import clock
from economy.inventory import consumption, exchanges, properties, stacks
from economy.ledger.actors import GAME_SERVER
from economy.ledger.models import Case
from economy.store import errors, tasks
from offers import buy_orders, listings
from tests.support import make, store
from tests.support.asset_server import ROLLBACK, call, ok, set_owned, set_unowned, trade
from tests.support.make import ALICE, BOB, HAT
from tests.support.store import KIT, TONIC

THAT_DAY = datetime(2035, 3, 25, 12, tzinfo=UTC)
TOOL = 400


@pytest.fixture(autouse=True)
def _shelves(settings):
    settings.PURCHASE_TRADE_LOCK_HOURS = settings.STEAM_SETTLE_SECONDS = 0
    store.stock_shelves()


def query(order, **parameters):
    return ok("QueryRefundAllowed", steamid=ALICE, orderid=order.pk, **parameters)["assets"]


def refund(order, **parameters):
    return call("RefundPurchase", steamid=ALICE, orderid=order.pk, **parameters)


def verdict(entry):
    return entry["allow_refund"], entry["in_inventory"], entry["current_state"]


def test_buy_query_refund_in_the_shape_of_the_example(steam, settings):
    settings.PURCHASE_TRADE_LOCK_HOURS = 72
    order = store.bought(steam, ALICE, HAT, 2)
    ids = store.asset_ids(order)
    classes = ok("GetAssetClass", contextid=2, asset_count=2, asset0=ids[0], asset1=ids[1])

    entries = query(order, language="en_US")

    expected = [
        {
            "itemtypeid": HAT,
            "contextid": 2,
            "currency": False,
            "amount": 1,
            "id": asset["id"],
            "class": asset["class"],
            "allow_refund": True,
            "in_inventory": True,
            "bundle": False,
            "current_state": "In your inventory",
            "item_name": "Hat",
        }
        for asset in classes["assets"]
    ]
    assert entries == expected
    assert all(type(value) is type(expected[0][name]) for name, value in entries[0].items())
    assert entries[0]["class"][-1]["instance"] is True

    with clock.at(THAT_DAY):
        assert refund(order) == refund(order) == {"success": True}
    assert (make.holdings(ALICE), steam.calls("RefundTxn")) == ([], [])
    assert verdict(query(order)[0]) == (False, False, "Refunded on March 25th, 2035")


def craft(hat):
    make.itemdef(TOOL, exchange=str(HAT))
    exchanges.exchange(steamid=ALICE, materials=[(hat, 1)], output=TOOL, actor=GAME_SERVER)


def paint(hat):
    make.itemdef(HAT, allowed_tags_from_tools="paint")
    make.itemdef(TOOL, type="tag_tool", tags="paint:red")
    materials = [(make.asset(ALICE, TOOL).pk, 1), (hat, 1)]
    exchanges.exchange(steamid=ALICE, materials=materials, output=HAT, actor=GAME_SERVER)


def rename(hat):
    properties.modify(steamid=ALICE, updates=[properties.Update(hat, "a", 1)], actor=GAME_SERVER)


def sell(hat):
    make.money(BOB, 1000)
    return make.sale(ALICE, BOB, hat)


def trade_there_and_back(hat):
    trade(BOB, ALICE, trade(ALICE, BOB, hat), reference=2)


@pytest.mark.parametrize(
    ("use", "is_owned", "state"),
    [
        (make.consumed, False, "Consumed on"),
        (craft, False, "Used to craft another item on"),
        (paint, True, "Modified on"),
        (rename, True, "Modified on"),
        (sell, False, "Sold to another player on"),
        (lambda hat: trade(ALICE, BOB, hat), False, "Traded to another player on"),
        (trade_there_and_back, True, "Traded to another player on"),
        (lambda hat: set_unowned(ALICE, hat), False, "In a Steam trade since"),
        (
            lambda hat: set_unowned(ALICE, hat, is_market=1),
            False,
            "Listed on the Steam Community Market on",
        ),
        (
            lambda hat: trade(ALICE, BOB, hat, is_market=1),
            False,
            "Sold on the Steam Community Market on",
        ),
    ],
)
def test_a_used_item_is_not_refunded_and_the_buyer_reads_why(steam, use, is_owned, state):
    order = store.bought(steam)
    with clock.at(THAT_DAY):
        use(*store.asset_ids(order))

    [entry] = query(order)

    assert verdict(entry) == (False, is_owned, f"{state} March 25th, 2035")
    assert refund(order, force=0)["code"] == "not_refundable"
    assert store.status_of(order) == "delivered"


def cancel_listing(hat):
    unowned = set_unowned(ALICE, hat, is_market=1)["new_assetid"]
    set_owned(ALICE, unowned, 2, ROLLBACK, is_market=1)


@pytest.mark.parametrize(
    "detour",
    [
        cancel_listing,
        lambda hat: trade(BOB, ALICE, trade(ALICE, BOB, hat), action=ROLLBACK),
        lambda hat: make.rolled_back(sell(hat).sale_id),
        lambda hat: listings.list_assets(seller=ALICE, asset_ids=[hat], price=5),
    ],
)
def test_what_was_undone_or_only_offered_is_no_transfer(steam, detour):
    order = store.bought(steam)
    detour(*store.asset_ids(order))

    [entry] = query(order)

    assert verdict(entry) == (True, True, "In your inventory")
    assert entry["id"] == ok("GetContextContents", steamid=ALICE, contextid=2)["assets"][0]["id"]
    assert (refund(order)["success"], make.holdings(ALICE), make.debt(ALICE)) == (True, [], 0)


def test_a_bundle_is_followed_by_its_contents_and_is_as_refundable_as_all_of_them(steam):
    order = store.bought(steam, ALICE, KIT, also=[(TONIC, 2)])
    hat, tonics, loose = store.asset_ids(order)
    with clock.at(THAT_DAY):
        make.consumed(tonics)

    entries = query(order)

    names = ("itemtypeid", "id", "amount", "bundle", "allow_refund")
    assert [tuple(entry[name] for name in names) for entry in entries] == [
        (KIT, 0, 1, True, False),
        (HAT, hat, 1, False, True),
        (TONIC, tonics, 4, False, False),
        (TONIC, loose, 2, False, True),
    ]
    assert entries[2]["current_state"] == (
        "In your inventory (3 of 4); Consumed on March 25th, 2035 (1 of 4)"
    )


def test_split_and_merged_units_are_followed_and_only_they_are_taken(steam):
    older = make.asset(ALICE, TONIC, 10).pk
    order = store.bought(steam, ALICE, TONIC, 5)
    [tonics] = store.asset_ids(order)
    stacks.combine(steamid=ALICE, source_id=tonics, target_id=older, quantity=2, actor=GAME_SERVER)
    make.consumed(older, 4)

    assert [(e["id"], e["amount"], e["allow_refund"]) for e in query(order)] == [
        (older, 2, True),
        (tonics, 3, True),
    ]
    refund(order)
    assert make.holdings(ALICE) == [(TONIC, 6)]


def test_force_takes_what_is_left_and_leaves_the_rest_as_debt(steam):
    order = store.bought(steam, ALICE, HAT, 2)
    trade(ALICE, BOB, store.asset_ids(order)[0])

    assert refund(order, force="true") == refund(order) == {"success": True}

    assert (make.holdings(ALICE), make.holdings(BOB), make.debt(ALICE)) == ([], [(HAT, 1)], 600)
    assert Case.objects.get().details["units_lost"] == 1


def test_what_support_removed_is_refunded_without_debt(steam):
    order = store.bought(steam)
    [hat] = store.asset_ids(order)
    consumption.remove(steamid=ALICE, asset_id=hat, quantity=1, actor=make.AGENT, reason="Bug")

    assert (refund(order)["success"], make.debt(ALICE)) == (True, 0)


def test_a_top_up_is_spent_once_the_wallet_has_held_less(steam):
    make.money(ALICE, 300)
    order = store.topped_up(steam, ALICE, 1000)
    make.sale(BOB, ALICE, make.asset(BOB).pk, price=300)
    buy_orders.place(buyer=ALICE, itemdefid=TONIC, price=900, quantity=1)
    [entry] = query(order)
    assert verdict(entry) == (True, True, "In your wallet")
    assert (entry["currency"], entry["id"], entry["amount"]) == (True, 1, 1000)
    assert entry["itemtypeid"] == steam.txn().lines[0]["itemid"]

    with clock.at(THAT_DAY):
        make.sale(BOB, ALICE, make.asset(BOB).pk, price=1)
    with clock.at(THAT_DAY.replace(day=28)):
        make.money(ALICE, 5000)

    spent = "Spent, in whole or in part, on March 25th, 2035"
    assert verdict(query(order)[0]) == (False, False, spent)


def test_a_top_up_that_repaid_a_debt_is_spent(steam):
    store.topped_up(steam, ALICE, 500)
    make.money(ALICE, -100)
    steam.charge_back()
    tasks.read_reports()

    assert query(store.topped_up(steam, ALICE, 1000))[0]["allow_refund"] is False


def test_it_speaks_the_buyers_language_or_else_english_throughout(steam):
    order = store.bought(steam)
    with clock.at(THAT_DAY):
        make.consumed(*store.asset_ids(order))

    def told(language):
        [entry] = query(order, language=language)
        return entry["item_name"], entry["current_state"]

    assert told("de_DE") == told("german") == ("Hut", "Am 25. März 2035 verbraucht")
    assert told("zh_CN") == told("schinese") == ("Hat", "已于2035年3月25日消耗")
    assert told("fr_FR") == told("ko_KR") == told(None) == ("Hat", "Consumed on March 25th, 2035")


def test_an_order_refunded_before_its_delivery_is_never_delivered(steam):
    order = store.approved(steam, ALICE, KIT)
    assert refund(order)["code"] == "not_refundable"
    steam.fail("QueryTxn", times=3)
    with pytest.raises(errors.OrderPending):
        store.finalize(order)
    assert [verdict(entry) for entry in query(order)] == [(True, False, "Not delivered yet")]

    refund(order)

    with pytest.raises(errors.OrderReversed):
        store.finalize(order)


def test_another_players_order_is_unknown(steam):
    order = store.bought(steam, BOB)

    assert call("QueryRefundAllowed", steamid=ALICE, orderid=order.pk)["code"] == "unknown_order"
    assert (refund(order, force=1)["code"], make.holdings(BOB)) == ("unknown_order", [(HAT, 1)])


def test_untouched_items_cost_no_query_each(steam):
    counts = []
    for quantity in 1, 40:
        order = store.bought(steam, ALICE, HAT, quantity)
        with CaptureQueriesContext(connection) as queries:
            assert len(query(order)) == quantity
        counts.append(len(queries))

    assert counts[0] == counts[1] > 0

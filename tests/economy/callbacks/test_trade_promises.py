"""Repeats, races and `should_retry`: a false 0 loses a player's item."""

from datetime import timedelta
from functools import partial

import pytest
from django.db import connection, connections

from economy.base import clock
from economy.base.database import timeouts
from economy.base.errors import Refusal
from economy.callbacks import log
from economy.catalog import currencies
from economy.catalog.models import WALLET
from economy.inventory import deliveries, trades
from economy.ledger import debts, freezes, holders
from economy.ledger.models import Asset, IdempotencyRecord, Kind, Posting
from offers import haggling, sales
from offers.models import Listing
from tests.support import make, races
from tests.support.asset_server import ROLLBACK, send, set_owned, set_unowned, trade_parameters
from tests.support.make import AGENT, ALICE, BOB, CAROL, HAT


def final_code(result):
    assert (result["success"], result["should_retry"]) == (False, 0)
    return result["code"]


def test_the_replies_have_the_specified_fields_and_json_types():
    hat = make.asset(ALICE)
    rest = {"currencyid": 0, "amount": 1, "leave_original": 0, "request_repeated": 0}
    request = trade_parameters(ALICE, hat.pk) | rest | {"is_market": 0}

    first = send("TradeSetUnowned", **request)
    rival = send("TradeSetUnowned", **request | {"audit_reference": 2})

    new_id = Asset.objects.in_escrow().get().pk
    assert (first.status_code, rival.status_code) == (200, 200)
    assert first["Content-Type"] == "application/json"
    assert first.text == f'{{"result":{{"success":true,"new_assetid":{new_id},"new_contextid":2}}}}'
    assert rival.text == (
        '{"result":{"should_retry":0,"success":false,'
        f'"error":"Item {hat.pk} is not in the owner\'s inventory"}}}}'
    )


@pytest.mark.parametrize("request_repeated", [0, 1])
def test_a_repeat_gets_the_first_answer_long_after_the_item_is_gone(request_repeated):
    hat = make.asset(ALICE)
    taken = set_unowned(ALICE, hat.pk)
    given = set_owned(BOB, taken["new_assetid"])
    make.consumed(given["new_assetid"])
    freezes.freeze(steamid=ALICE, actor=AGENT)

    assert set_unowned(ALICE, hat.pk, request_repeated=request_repeated) == taken
    assert set_owned(BOB, taken["new_assetid"], request_repeated=request_repeated) == given
    assert make.holdings(BOB) == []


def test_a_call_marked_as_repeated_that_never_arrived_is_carried_out():
    assert set_unowned(ALICE, make.asset(ALICE).pk, request_repeated=1)["success"]
    assert make.holdings(ALICE) == []


def test_the_same_key_with_another_amount_is_neither_done_nor_given_up():
    stack = make.asset(ALICE, quantity=5)
    set_unowned(ALICE, stack.pk, amount=2)

    result = set_unowned(ALICE, stack.pk, amount=3)

    assert (result["code"], result["should_retry"]) == ("idempotency_key_reused", 1)
    assert make.holdings(ALICE) == [(HAT, 3)]


def test_a_final_refusal_stands_when_its_cause_has_passed():
    hat = make.asset(ALICE, tradable_after=clock.now() + timedelta(hours=1))
    refused = set_unowned(ALICE, hat.pk)

    with clock.at(clock.now() + timedelta(hours=2)):
        assert set_unowned(ALICE, hat.pk, request_repeated=1) == refused
        assert set_unowned(ALICE, hat.pk, 2)["success"]
    assert final_code(refused) == "trade_locked"


@pytest.mark.parametrize(
    ("defined", "fields", "sent", "code"),
    [
        ({}, {}, {"owner": BOB}, "asset_not_held"),
        ({}, {}, {"assetid": 2**64 - 1}, "asset_not_held"),
        ({}, {}, {"amount": 2}, "not_enough_units"),
        ({}, {}, {"contextid": 3}, "unknown_context"),
        ({}, {}, {"owner": BOB, "leave_original": 1}, "asset_not_held"),
        ({"tradable": False}, {}, {}, "not_tradable"),
        ({"tradable": False}, {}, {"action": ROLLBACK}, "not_tradable"),
        ({"marketable": False}, {}, {"is_market": 1}, "not_tradable"),
        ({}, {"is_sandbox": True}, {}, "not_tradable"),
        ({}, {"is_sandbox": True}, {"action": ROLLBACK, "leave_original": 1}, "not_tradable"),
    ],
)
def test_an_item_that_cannot_leave_is_refused_for_good(defined, fields, sent, code):
    make.itemdef(**defined)
    hat = make.asset(ALICE, **fields)

    assert final_code(set_unowned(**{"owner": ALICE, "assetid": hat.pk} | sent)) == code
    assert Posting.objects.count() == 1


def test_an_untradable_item_can_be_marketable():
    make.itemdef(tradable=False)
    assert set_unowned(ALICE, make.asset(ALICE).pk, is_market=1)["success"]


def test_currency_that_cannot_leave_is_refused_for_good(gold):
    currencies.define_currency(currency_id=8, name="Honour", tradable=False)
    for currency in WALLET, gold, 8:
        make.money(ALICE, 10, currency)

    assert final_code(set_unowned(ALICE, currencyid=gold, amount=11)) == "insufficient_balance"
    assert final_code(set_unowned(ALICE, currencyid=9)) == "unknown_currency"
    for currency in WALLET, 8:
        assert final_code(set_unowned(ALICE, currencyid=currency)) == "not_tradable"
        undo = set_unowned(ALICE, action=ROLLBACK, currencyid=currency)
        assert final_code(undo) == "not_tradable"
    assert set_owned(ALICE, currencyid=WALLET, leave_original=1)["code"] == "not_tradable"
    assert Posting.objects.count() == 3


def test_the_frozen_and_debtors_send_nothing_but_still_receive():
    mine, theirs, gift = make.asset(ALICE), make.asset(BOB), make.asset(CAROL, quantity=2)
    freezes.freeze(steamid=ALICE, actor=AGENT)
    make.posting(
        Kind.CHARGEBACK, [BOB], partial(debts.reclaim, steamid=BOB, amount=1, to=holders.SINK)
    )

    assert final_code(set_unowned(ALICE, mine.pk)) == "frozen"
    assert final_code(set_unowned(BOB, theirs.pk)) == "in_debt"
    escrowed = set_unowned(CAROL, gift.pk, amount=2)["new_assetid"]
    assert set_owned(ALICE, escrowed)["success"]
    assert set_owned(BOB, escrowed)["success"]


def test_an_owned_item_cannot_be_delivered_and_the_reply_has_no_should_retry():
    result = set_owned(BOB, make.asset(ALICE).pk)

    assert (result["code"], "should_retry" in result) == ("not_unowned", False)
    assert make.holdings(ALICE) == [(HAT, 1)]


def test_a_delivery_that_came_early_can_come_again(gold):
    make.money(ALICE, 1, gold)

    assert not set_owned(BOB, currencyid=gold)["success"]
    set_unowned(ALICE, currencyid=gold)
    assert set_owned(BOB, currencyid=gold)["success"]


@pytest.mark.parametrize("wrong", [{"key": "old"}, {"key": None}, {"appid": 1}, {"amount": "x"}])
def test_a_request_that_cannot_be_looked_up_is_never_given_up(wrong):
    hat = make.asset(ALICE)
    set_unowned(ALICE, hat.pk)

    assert set_unowned(ALICE, hat.pk, **wrong)["should_retry"] == 1


@pytest.mark.parametrize(("module", "name"), [(trades, "post"), (log, "_steamid_in")])
def test_a_crash_before_or_after_the_posting_leaves_the_request_open(monkeypatch, module, name):
    hat, original, faults = make.asset(ALICE), getattr(module, name), [RuntimeError()]

    def fail_once(*args):
        if faults:
            raise faults.pop()
        return original(*args)

    monkeypatch.setattr(module, name, fail_once)

    assert set_unowned(ALICE, hat.pk)["should_retry"] == 1
    assert (make.holdings(ALICE), IdempotencyRecord.objects.count()) == ([(HAT, 1)], 0)
    assert set_unowned(ALICE, hat.pk, request_repeated=1)["success"]


def test_a_lock_timeout_leaves_the_request_open():
    hat, rival = make.asset(ALICE), connections.create_connection("default")
    with rival.cursor() as theirs, connection.cursor() as ours:
        theirs.execute("BEGIN; SELECT FROM players_player FOR UPDATE")
        ours.execute("SET lock_timeout = '20ms'")
        result = set_unowned(ALICE, hat.pk)
        ours.execute(f"SET lock_timeout = '{timeouts.LOCK_SECONDS}s'")
    rival.close()

    assert (result["code"], result["should_retry"]) == ("busy", 1)
    assert set_unowned(ALICE, hat.pk, request_repeated=1)["success"]


def test_one_request_sent_several_times_at_once_is_carried_out_once(monkeypatch):
    stack = make.asset(ALICE, quantity=50)
    for module in trades, deliveries:
        races.meet_before(monkeypatch, module, "post", patience=0.2)

    taken = races.race(*[partial(set_unowned, ALICE, stack.pk, amount=10)] * 5)
    given = races.race(*[partial(set_owned, BOB, taken[0]["new_assetid"], amount=2)] * 5)

    assert (taken, given) == ([taken[0]] * 5, [given[0]] * 5)
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([(HAT, 40)], [(HAT, 2)])


def test_of_a_trade_and_a_market_listing_the_loser_is_told_to_give_up(monkeypatch):
    hat = make.asset(ALICE)
    races.meet_before(monkeypatch, trades, "post", patience=0.2)

    results = races.race(
        partial(set_unowned, ALICE, hat.pk, 1), partial(set_unowned, ALICE, hat.pk, 2, is_market=1)
    )

    loser, winner = sorted(results, key=lambda result: result["success"])
    assert (final_code(loser), winner["success"]) == ("asset_not_held", True)


def test_two_buyers_of_the_last_unit_get_one_between_them(monkeypatch):
    listed = set_unowned(ALICE, make.asset(ALICE).pk, is_market=1)["new_assetid"]
    races.meet_before(monkeypatch, deliveries, "post", patience=0.2)

    results = races.race(*(partial(set_owned, buyer, listed, buyer) for buyer in (BOB, CAROL)))

    assert {result.get("code") for result in results} == {None, "not_unowned"}
    assert make.holdings(BOB) + make.holdings(CAROL) == [(HAT, 1)]


@pytest.mark.parametrize("_round", range(3))
def test_an_accept_against_a_trade_has_one_winner(monkeypatch, _round):
    make.money(BOB, 900)
    hat = make.listed(ALICE)
    offer = make.offer(BOB, hat)
    races.meet_before(monkeypatch, trades, "post", patience=0.2)
    monkeypatch.setattr(sales, "post", trades.post)

    sold, taken = races.race(
        partial(haggling.accept_offer, seller=ALICE, offer_id=offer.pk),
        partial(set_unowned, ALICE, hat.pk),
    )

    offer.refresh_from_db()
    if isinstance(sold, Refusal):
        assert (taken["success"], offer.status, make.wallet(BOB)) == (True, -3, 900)
    else:
        assert (final_code(taken), make.holdings(BOB)) == ("asset_not_held", [(HAT, 1)])
    assert Asset.objects.filter(quantity__gt=0).count() == 1
    assert Listing.objects.get().quantity == 0


def test_the_two_calls_keep_their_query_counts(django_assert_num_queries):
    hat = make.asset(ALICE)

    # BEGIN, the key, the item, the posting and COMMIT. The lock, verdict and log are queued.
    with django_assert_num_queries(5):
        escrowed = set_unowned(ALICE, hat.pk)["new_assetid"]
    # One more, to learn whose lock guards the unowned item.
    with django_assert_num_queries(6):
        set_owned(BOB, escrowed)

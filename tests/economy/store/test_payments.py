from datetime import timedelta

import pytest

from economy.base import clock
from economy.ledger import freezes
from economy.ledger.models import Asset, Case
from economy.steam.microtxn import ErrorCode
from economy.store import deliveries, errors, payments
from economy.store.models import Order
from marketplace.demo.stand_in.models import Txn
from tests.support import asset_server, make, store
from tests.support.make import ALICE, BOB, HAT
from tests.support.races import meet_before, race, winners
from tests.support.store import KIT, TONIC


def test_a_purchase_is_unpacked_locked_and_kept_as_a_stack_of_its_own(steam, settings):
    settings.PURCHASE_TRADE_LOCK_HOURS = 72
    make.asset(ALICE, TONIC, 9)

    order = store.bought(steam, ALICE, KIT)

    assert make.holdings(ALICE) == [(TONIC, 9), (HAT, 1), (TONIC, 4)]
    for asset in Asset.objects.filter(pk__in=store.asset_ids(order)):
        assert asset.tradable_after - asset.acquired_at == timedelta(hours=72)
    assert (steam.txn().status, order.check_at) == ("Succeeded", None)


def test_what_a_fresh_top_up_buys_on_the_market_is_locked(steam, settings):
    settings.PURCHASE_TRADE_LOCK_HOURS = 72
    store.topped_up(steam, ALICE, 1000)

    receipt = make.sale(BOB, ALICE, make.asset(BOB).pk, price=400)

    assert make.wallet(ALICE) == 600
    assert Asset.objects.get(pk=receipt.asset_id).tradable_after > clock.now()


def test_sandbox_orders_give_no_credit_and_nothing_that_can_be_traded(steam):
    store.topped_up(steam, is_sandbox=True)
    [hat] = store.asset_ids(store.bought(steam, is_sandbox=True))

    assert make.wallet(ALICE) == 0
    assert steam.calls("FinalizeTxn", is_sandbox=False) == []
    for is_market in 0, 1:
        assert not asset_server.set_unowned(ALICE, hat, is_market + 1, is_market=is_market)[
            "success"
        ]
    with pytest.raises(errors.Refusal):
        make.sale(ALICE, BOB, hat)
    assert Asset.objects.held_by(ALICE).get().is_sandbox


def test_an_unapproved_order_is_not_charged_and_can_still_be_approved(steam):
    order = store.started()
    with pytest.raises(errors.NotApproved):
        store.finalize(order)
    assert steam.calls("FinalizeTxn") == []

    steam.approve()
    store.finalize(order)

    assert make.holdings(ALICE) == [(HAT, 1)]


def test_a_declined_order_stays_declined(steam):
    order = store.started()
    steam.decline()

    for _ in range(2):
        with pytest.raises(errors.Declined):
            store.finalize(order)


def test_a_refused_charge_gives_nothing(steam):
    order = store.approved(steam)
    steam.refuse("FinalizeTxn", ErrorCode.INSUFFICIENT_FUNDS)

    with pytest.raises(errors.WalletTooLow):
        store.finalize(order)

    assert (store.status_of(order), make.holdings(ALICE)) == (Order.Status.FAILED, [])


@pytest.mark.parametrize("fault", ["stall", "fail", "twice"])
def test_a_charge_whose_answer_is_lost_is_delivered_at_once(steam, fault):
    if fault == "twice":
        steam.answer_twice("FinalizeTxn")
    else:
        getattr(steam, fault)("FinalizeTxn", after_work=True)

    store.bought(steam)

    assert (make.holdings(ALICE), len(steam.calls("FinalizeTxn"))) == ([(HAT, 1)], 1)


@pytest.mark.parametrize(
    ("fields", "line"),
    [
        ({"steamid": BOB}, {}),
        ({"currency": "EUR"}, {}),
        ({}, {"amount": 1}),
        ({}, {"qty": 2}),
        ({}, {"itemid": TONIC}),
    ],
)
def test_an_order_that_steam_has_differently_is_not_charged(steam, fields, line):
    order = store.approved(steam)
    Txn.objects.update(**fields, lines=[steam.txn().lines[0] | line])

    with pytest.raises(errors.PurchaseRefused):
        store.finalize(order)

    assert (steam.calls("FinalizeTxn"), make.holdings(ALICE)) == ([], [])
    assert Case.objects.get().details == {"orderid": str(order.pk)}


def converted(steam, **fields):
    """A US price that Steam shows in the yen of the player's wallet."""
    steam.account(ALICE, currency="JPY")
    order = store.approved(steam, currency=None)
    lines = [steam.txn().lines[0] | {"amount": 93_400}]
    Txn.objects.update(**{"currency": "JPY", "lines": lines} | fields)
    return order


def test_a_price_that_steam_converted_into_the_wallets_currency_is_charged(steam):
    order = converted(steam)

    store.finalize(order)

    assert (order.currency, order.total, make.holdings(ALICE)) == ("USD", 600, [(HAT, 1)])


@pytest.mark.parametrize("fields", [{"currency": "EUR"}, {"transid": 1}, {"lines": []}])
def test_conversion_excuses_no_other_difference(steam, fields):
    with pytest.raises(errors.PurchaseRefused):
        store.finalize(converted(steam, **fields))

    assert (steam.calls("FinalizeTxn"), Case.objects.count()) == ([], 1)


def test_a_line_that_steam_shows_as_several_rows_is_added_up(steam):
    order = store.approved(steam, ALICE, TONIC, 2)
    Txn.objects.update(lines=[steam.txn().lines[0] | {"qty": 1, "amount": 100}] * 2)

    store.finalize(order)

    assert make.holdings(ALICE) == [(TONIC, 2)]


@pytest.mark.parametrize(("amount", "vat"), [(504, 96), (600, 48)])
def test_tax_may_be_inside_the_price_or_on_top(steam, amount, vat):
    order = store.approved(steam)
    item = {"itemid": HAT, "qty": 1, "amount": amount, "vat": vat}
    params = {"orderid": order.pk, "transid": 1, "steamid": ALICE, "status": "Approved"}
    params |= {"currency": "USD", "time": "2026-01-01T00:00:00Z", "items": [item]}
    steam.answer("QueryTxn", {"response": {"result": "OK", "params": params}})

    store.finalize(order)

    assert make.holdings(ALICE) == [(HAT, 1)]


def test_a_late_or_frozen_buyer_is_not_charged(steam):
    late, frozen = store.approved(steam, ALICE), store.approved(steam, BOB)
    freezes.freeze(steamid=BOB, actor=make.AGENT)

    with store.later(hours=1), pytest.raises(errors.OrderExpired):
        store.finalize(late)
    with pytest.raises(errors.MayNotBuy):
        store.finalize(frozen)

    assert steam.calls("FinalizeTxn") == []


def test_racing_returns_deliver_once(steam, monkeypatch):
    orderid = store.approved(steam).pk
    meet_before(monkeypatch, payments, "_charge", patience=5)
    meet_before(monkeypatch, deliveries, "deliver")

    results = race(*[lambda: store.finalize(Order.objects.get(pk=orderid))] * 2)

    assert (results, make.holdings(ALICE)) == ([None, None], [(HAT, 1)])


def test_racing_orders_cannot_pass_the_purchase_limit_together(steam, monkeypatch):
    make.itemdef(HAT, price="1;USD600", purchase_limit=1)
    first, second = store.approved(steam), store.approved(steam)
    meet_before(monkeypatch, payments, "_charge")

    results = race(lambda: store.finalize(first), lambda: store.finalize(second))

    assert (len(winners(results)), len(steam.calls("FinalizeTxn"))) == (1, 1)
    with pytest.raises(errors.PurchaseLimitReached):
        store.started()

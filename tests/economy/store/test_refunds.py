import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from economy.ledger.models import Case, Kind, Posting
from economy.steam.microtxn import ErrorCode, TxnRefused
from economy.store import hooks, refunds, reversals, tasks
from economy.store.models import Order
from tests.support import make, store
from tests.support.make import ALICE, BOB, CAROL, HAT
from tests.support.races import meet_before, race


def refund(order):
    return refunds.refund_order(orderid=order.pk, actor=make.AGENT, reason="Asked")


def test_support_returns_the_money_and_takes_the_goods(steam):
    order = store.bought(steam)

    refund(order)

    assert (steam.txn().status, make.holdings(ALICE)) == ("Refunded", [])
    assert not Case.objects.exists()
    with pytest.raises(refunds.NotRefundable):
        refund(order)


def test_the_hook_shares_the_refunds_transaction(steam, monkeypatch):
    order = store.bought(steam)
    monkeypatch.setattr(hooks.agent_refund_finished, "run", lambda *args: 1 / 0)

    with pytest.raises(ZeroDivisionError):
        refund(order)

    assert (make.holdings(ALICE), store.status_of(order)) == ([(HAT, 1)], Order.Status.DELIVERED)


def test_nothing_is_taken_when_steam_refuses(steam):
    order = store.bought(steam)
    steam.refuse("RefundTxn", ErrorCode.FAILED)

    with pytest.raises(TxnRefused):
        refund(order)

    assert make.holdings(ALICE) == [(HAT, 1)]
    assert refund(order).status == Order.Status.REFUNDED


def test_a_lost_answer_is_found_by_asking(steam):
    order = store.bought(steam)
    steam.fail("RefundTxn", after_work=True)

    assert refund(order).status == Order.Status.REFUNDED


def test_an_unpaid_order_has_nothing_to_refund(steam):
    with pytest.raises(refunds.NotRefundable):
        refund(store.approved(steam))


def test_three_doors_at_once_take_a_top_up_back_once(steam, monkeypatch):
    make.money(ALICE, 5000)
    order = store.topped_up(steam, ALICE, 1000)
    steam.refund()
    meet_before(monkeypatch, reversals, "_take_back")

    race(
        lambda: refund(order),
        lambda: refunds.accept_steam_refund(orderid=order.pk, steamid=ALICE, is_forced=True),
        tasks.read_reports,
    )

    assert (make.wallet(ALICE), Posting.objects.filter(kind=Kind.REFUND).count()) == (5000, 1)


def test_a_refunds_queries_do_not_grow_with_its_assets(steam):
    make.money(CAROL, 100)

    def queries(buyer, of_each_fate):
        order = store.bought(steam, buyer, HAT, 3 * of_each_fate)
        hats = store.asset_ids(order)
        for consumed, sold in zip(hats[::3], hats[1::3], strict=True):
            make.consumed(consumed)
            make.sale(buyer, CAROL, sold, price=1)
        with CaptureQueriesContext(connection) as made:
            refunds.accept_steam_refund(orderid=order.pk, steamid=buyer, is_forced=True)
        assert (make.holdings(buyer), make.debt(buyer)) == ([], (2 * 600 - 1) * of_each_fate)
        return len(made)

    assert queries(ALICE, 1) == queries(BOB, 4)

from unittest import mock

import pytest

from economy.base.errors import Busy
from economy.ledger.models import Case, Posting
from economy.steam import microtxn
from economy.store import checkout, errors, orders, payments, refunds, settlement, tasks
from economy.store.models import Order, OrderLine
from marketplace.demo.stand_in.models import Txn
from tests.support import make, store
from tests.support.make import ALICE, BOB, HAT
from tests.support.races import meet_before, race
from tests.support.store import KIT, TONIC


class Crash(BaseException):
    pass


def crash(action, owner, name):
    """Run `action`, and have the process die where it reaches `owner.name`."""

    def die(*args, **kwargs):
        raise Crash

    with pytest.MonkeyPatch.context() as patch, pytest.raises(Crash):
        patch.setattr(owner, name, die)
        action()


def sweep(**span):
    with store.later(**span):
        tasks.heal_orders()


def refund(order):
    refunds.refund_order(orderid=order.pk, actor=make.AGENT, reason="Wrong hat")


@pytest.mark.parametrize(
    "where",
    [(microtxn, "query_txn"), (microtxn, "finalize_txn"), (OrderLine, "save")],
    ids=["before the query", "before the charge", "in the midst of the delivery"],
)
def test_buy_crash_recover(steam, where):
    order = store.approved(steam, ALICE, HAT, also=[(TONIC, 2)])
    crash(lambda: store.finalize(order), *where)
    assert make.holdings(ALICE) == []

    sweep(seconds=6)
    sweep(hours=2)
    store.finalize(order)

    assert make.holdings(ALICE) == [(HAT, 1), (TONIC, 2)]
    assert (len(steam.calls("FinalizeTxn")), order.check_at) == (1, None)


def test_an_order_is_stuck_while_steam_is_down_and_heals_after(steam):
    order = store.approved(steam)
    steam.fail("QueryTxn", times=6)
    with pytest.raises(errors.OrderPending):
        store.finalize(order)
    assert not orders.stuck_orders()

    with store.later(minutes=11):
        tasks.heal_orders()
        assert "HTTP 500" in orders.stuck_orders().get().problem
    with store.later(minutes=20):
        tasks.heal_orders()
        assert not orders.stuck_orders()
    assert make.holdings(ALICE) == [(HAT, 1)]


def test_a_charged_order_that_waits_too_long_for_a_lock_is_pending_and_not_refused(steam):
    order = store.approved(steam)
    with (
        mock.patch.object(settlement, "settle", side_effect=Busy),
        pytest.raises(errors.OrderPending),
    ):
        store.finalize(order)
    assert (len(steam.calls("FinalizeTxn")), make.holdings(ALICE)) == (1, [])

    sweep(seconds=6)

    assert make.holdings(ALICE) == [(HAT, 1)]


def test_a_failing_order_holds_up_no_other(steam):
    for steamid in ALICE, BOB:
        order = store.approved(steam, steamid)
        crash(lambda order=order: store.finalize(order), microtxn, "query_txn")
    steam.fail("QueryTxn", times=3)

    sweep(seconds=6)

    assert (make.holdings(ALICE), make.holdings(BOB)) == ([], [(HAT, 1)])


def test_two_sweeps_and_the_player_together_deliver_once(steam, monkeypatch):
    order = store.approved(steam)
    crash(lambda: store.finalize(order), OrderLine, "save")
    meet_before(monkeypatch, payments, "carry_on", patience=5)

    race(lambda: sweep(seconds=6), lambda: sweep(seconds=6), lambda: store.finalize(order))

    assert make.holdings(ALICE) == [(HAT, 1)]


def test_a_player_who_never_returns_is_not_charged(steam):
    order = store.approved(steam)
    sweep(minutes=59)
    assert steam.calls("QueryTxn") == []

    sweep(minutes=61)

    assert (store.status_of(order), steam.calls("FinalizeTxn")) == (Order.Status.ABANDONED, [])


def test_orders_that_steam_does_not_know_are_abandoned(steam):
    store.started()
    Txn.objects.all().delete()
    crash(store.started, checkout, "_open_at_steam")

    sweep(minutes=61)

    assert list(Order.objects.values_list("status", "check_at")) == [("abandoned", None)] * 2


def test_what_is_paid_and_cannot_be_given_is_held_until_it_can(steam):
    order = store.approved(steam, ALICE, HAT, also=[(KIT, 1)])
    crash(lambda: store.finalize(order), OrderLine, "save")
    make.itemdef(KIT, type="bundle", bundle="999")

    sweep(seconds=6)
    assert (orders.stuck_orders().get().status, make.holdings(ALICE)) == (Order.Status.HELD, [])
    assert "not delivered" in Case.objects.get().summary

    make.itemdef(999)
    sweep(minutes=1)
    assert (store.status_of(order), make.holdings(ALICE)) == ("delivered", [(HAT, 1), (999, 1)])


def test_a_charge_of_another_amount_is_held_and_can_be_refunded(steam):
    order = store.approved(steam)
    crash(lambda: store.finalize(order), OrderLine, "save")
    Txn.objects.update(lines=[steam.txn().lines[0] | {"amount": 1}])

    with pytest.raises(errors.OrderHeld):
        store.finalize(order)
    refund(order)

    assert (steam.txn().status, store.status_of(order)) == ("Refunded", "refunded")
    assert not Posting.objects.exists()


def test_a_refund_cut_short_is_finished_in_its_agents_name(steam):
    order = store.bought(steam)
    crash(lambda: refund(order), OrderLine, "save")

    sweep(seconds=31)

    reversal = order.lines.get().reversal
    assert (reversal.actor, reversal.reason, make.holdings(ALICE)) == ("tester", "Wrong hat", [])


def test_a_refund_that_never_reached_steam_can_be_asked_for_again(steam):
    order = store.bought(steam)
    steam.fail("RefundTxn")
    for _ in range(2):
        with pytest.raises(refunds.RefundPending):
            refund(order)
    assert len(steam.calls("RefundTxn")) == 1

    sweep(seconds=31)
    assert make.holdings(ALICE) == [(HAT, 1)]
    refund(order)

    assert make.holdings(ALICE) == []

from datetime import timedelta

import pytest

from economy.base import clock
from economy.base.errors import Busy
from economy.ledger.models import Case, Claim
from economy.steam.microtxn import Status
from economy.store import refunds, reports, settlement, tasks
from economy.store.models import Order, ReportCursor
from marketplace.demo.stand_in import microtxn as wire
from marketplace.demo.stand_in import payments as steams_books
from marketplace.demo.stand_in.models import Txn
from offers import buy_orders
from tests.support import make, store
from tests.support.make import ALICE, BOB, CAROL, HAT
from tests.support.store import KIT, TONIC

EVERY_REPORT = reports.KINDS


@pytest.fixture(autouse=True)
def _one_report(monkeypatch):
    """With several, one could make up for what was missed in another."""
    monkeypatch.setattr(reports, "KINDS", ("GAMESALES",))


def test_top_up_spend_chargeback(steam, monkeypatch):
    monkeypatch.setattr(reports, "KINDS", EVERY_REPORT)
    order = store.topped_up(steam, ALICE, 1000)
    make.sale(BOB, ALICE, make.asset(BOB).pk, price=600)
    buy_orders.place(buyer=ALICE, itemdefid=TONIC, price=100, quantity=3)
    steam.charge_back()

    tasks.read_reports()
    tasks.read_reports()

    assert (make.wallet(ALICE), make.debt(ALICE), make.wallet(BOB)) == (0, 600, 570)
    case = Case.objects.get()
    assert (case.topic, case.player_id, case.details["new_debt"]) == ("chargeback", ALICE, 600)
    assert store.status_of(order) == Order.Status.CHARGED_BACK

    store.topped_up(steam, ALICE, 1000)
    assert (make.wallet(ALICE), make.debt(ALICE)) == (400, 0)


@pytest.mark.parametrize(
    "status", [Status.CHARGED_BACK, Status.SUSPECTED_FRAUD, Status.FRIENDLY_FRAUD]
)
def test_a_later_buyer_keeps_the_item_and_its_worth_in_credit_is_owed(steam, status):
    [hat] = store.asset_ids(store.bought(steam, currency="EUR"))
    make.money(BOB, 100)
    make.sale(ALICE, BOB, hat, price=100)
    steam.charge_back(status=status)

    tasks.read_reports()

    assert (make.holdings(BOB), make.wallet(ALICE), make.debt(ALICE)) == ([(HAT, 1)], 0, 505)


def test_a_bundles_worth_is_split_by_the_prices_of_the_day_it_was_bought(steam):
    make.itemdef(HAT, price="1;USD600", store_hidden=True)
    hat, tonics = store.asset_ids(store.bought(steam, ALICE, KIT))
    make.itemdef(TONIC, price="1;USD9900", auto_stack=True)
    make.consumed(tonics, 1)
    make.escrowed(hat)
    steam.charge_back()

    tasks.read_reports()

    assert (make.holdings(ALICE), make.debt(ALICE), Claim.objects.get().worth) == ([], 50, 300)


def test_a_chargeback_after_a_refund_takes_nothing_more(steam):
    order = store.topped_up(steam)
    refunds.accept_steam_refund(orderid=order.pk, steamid=ALICE, is_forced=False)
    make.money(ALICE, 70)
    tasks.read_reports()  # Steam still says Succeeded
    steam.charge_back()

    tasks.read_reports()

    assert (make.wallet(ALICE), make.debt(ALICE), Case.objects.count()) == (70, 0, 1)


def test_a_partial_refund_takes_only_its_lines(steam):
    order = store.bought(steam, ALICE, HAT, also=[(TONIC, 2)])
    steam.refund(itemids=[HAT])
    tasks.read_reports()
    assert (make.holdings(ALICE), store.status_of(order)) == ([(TONIC, 2)], "partly_refunded")

    steam.refund()
    tasks.read_reports()

    assert (make.holdings(ALICE), store.status_of(order)) == ([], "refunded")
    assert (make.debt(ALICE), Case.objects.count()) == (0, 0)


@pytest.mark.parametrize(
    ("second", "left", "cases"),
    [("Refunded", [(HAT, 1)], 0), ("Succeeded", [(HAT, 1), (TONIC, 2)], 1)],
)
def test_a_line_in_two_rows_is_taken_back_only_if_both_are_refunded(steam, second, left, cases):
    store.bought(steam, ALICE, HAT, also=[(TONIC, 2)])
    steam.refund(itemids=[TONIC])
    hat, tonics = steam.txn().lines
    half = tonics | {"qty": 1, "amount": 100}
    Txn.objects.update(lines=[hat, half, half | {"itemstatus": second}])

    tasks.read_reports()

    assert (make.holdings(ALICE), Case.objects.count()) == (left, cases)


def test_a_row_with_negative_figures_spoils_no_report(steam):
    line = {"itemid": 1, "qty": -1, "amount": -99}
    steams_books.start(orderid=7, is_sandbox=False, steamid=BOB, currency="USD", lines=[line])
    store.bought(steam)
    steam.charge_back()

    tasks.read_reports()

    assert make.holdings(ALICE) == []


def test_a_sandbox_chargeback_costs_no_real_credit(steam):
    [hat] = store.asset_ids(order := store.bought(steam, is_sandbox=True))
    make.consumed(hat)
    steam.charge_back()

    tasks.read_reports()

    assert (store.status_of(order), make.debt(ALICE), Case.objects.count()) == (
        "charged_back",
        0,
        0,
    )


def test_a_payment_for_an_order_that_was_given_up_on_is_delivered(steam):
    order = store.approved(steam)
    with store.later(hours=2):
        tasks.heal_orders()
    steams_books.finalize(steam.txn())

    tasks.read_reports()

    assert (store.status_of(order), make.holdings(ALICE)) == ("delivered", [(HAT, 1)])


@pytest.mark.parametrize(
    "fields", [{"status": "Disputed"}, {"status": Status.CHARGED_BACK, "steamid": BOB}]
)
def test_a_row_that_makes_no_sense_goes_to_support(steam, fields):
    store.bought(steam)
    Txn.objects.update(**fields)

    tasks.read_reports()

    assert (make.holdings(ALICE), Case.objects.get().topic) == ([(HAT, 1)], Case.Topic.ORDER)


@pytest.mark.parametrize("seconds_apart", [0, 1])
def test_every_page_is_read(steam, monkeypatch, seconds_apart):
    monkeypatch.setattr(reports, "PAGE_SIZE", 2)
    steams_books.start(orderid=7, is_sandbox=False, steamid=ALICE, currency="USD", lines=[])
    for steamid in ALICE, BOB, CAROL:
        store.bought(steam, steamid)
        steam.charge_back()
    start = clock.now() - timedelta(minutes=1)
    for place, txn in enumerate(Txn.objects.order_by("orderid")):
        txn.updated_at = start + timedelta(seconds=place * seconds_apart)
        txn.save()

    tasks.read_reports()

    assert Case.objects.count() == 3


def test_an_outage_loses_nothing_and_the_cursor_follows_the_rows(steam):
    store.bought(steam)
    with store.later(days=3):
        steam.charge_back()
    steam.fail("GetReport", times=3)

    with store.later(days=9):
        tasks.read_reports()
        assert make.holdings(ALICE) == [(HAT, 1)]
        tasks.read_reports()

    assert make.holdings(ALICE) == []
    assert ReportCursor.objects.get().read_until == steam.txn().updated_at.replace(microsecond=0)


def test_a_row_that_cannot_be_settled_passes_to_the_healing_sweep(steam, monkeypatch):
    def busy(*args):
        raise Busy

    store.bought(steam)
    steam.charge_back()
    with monkeypatch.context() as patch:
        patch.setattr(settlement, "settle", busy)
        tasks.read_reports()

    tasks.heal_orders()

    assert (make.holdings(ALICE), Order.objects.get().check_at) == ([], None)


def test_with_no_orders_steam_is_not_asked(steam):
    tasks.read_reports()

    assert steam.calls("GetReport") == []


def report(steam, *rows):
    steam.answer("GetReport", {"response": {"result": "OK", "params": {"orders": rows}}})


def row_of(steam, order, **changes):
    return wire._describe(steam.txn(order.pk)) | changes


def test_other_sellers_unreadable_rows_stop_no_chargeback(steam):
    order = store.topped_up(steam)
    steam.charge_back()
    theirs = row_of(steam, order, orderid="7", transid="8")
    spoilt = [{"steamid": "0"}, {"time": "soon"}, {"items": 3}, {"status": "\0"}, {"orderid": -1}]
    spoilt += [{"time": "0001-01-01T00:00:00+05:00"}, {"currency": "\ud83d"}]
    report(steam, None, "row", [], {}, *(theirs | each for each in spoilt), row_of(steam, order))

    tasks.read_reports()

    assert (make.wallet(ALICE), Case.objects.get().topic) == (0, Case.Topic.CHARGEBACK)
    assert reports.last_reading().last_good_at


def test_a_whole_page_of_unreadable_rows_is_passed(steam, monkeypatch):
    monkeypatch.setattr(reports, "PAGE_SIZE", 2)
    for orderid in 7, 8, 9:
        steams_books.start(orderid=orderid, is_sandbox=False, steamid=BOB, currency="USD", lines=[])
    Txn.objects.update(steamid=0, updated_at=clock.now() - timedelta(minutes=1))
    store.topped_up(steam)
    steam.charge_back()

    tasks.read_reports()

    assert make.wallet(ALICE) == 0


@pytest.mark.parametrize("fault", [{"steamid": "0"}, {"orderid": "x"}, {"time": None}])
def test_an_unreadable_row_of_ours_opens_one_case_and_steam_is_asked_directly(steam, fault):
    order = store.topped_up(steam)
    steam.charge_back()
    for _ in range(2):
        report(steam, row_of(steam, order, **fault))
        tasks.read_reports()
        steam.recover()
        assert "Chargedback" in Case.objects.get(topic=Case.Topic.ORDER).details["row"]
        tasks.heal_orders()

    assert (make.wallet(ALICE), store.status_of(order)) == (0, "charged_back")


def test_a_chargeback_that_is_later_reported_as_paid_opens_a_case(steam):
    order = store.topped_up(steam)
    first_payment = row_of(steam, order)
    with store.later(days=1):
        steam.charge_back()
    with store.later(days=3):
        tasks.read_reports()
        report(steam, first_payment)
        tasks.read_reports()
        assert Case.objects.count() == 1

        Txn.objects.update(status=Status.SUCCEEDED, updated_at=clock.now() - timedelta(days=1))
        tasks.read_reports()
        tasks.read_reports()

    assert "since reported it as paid" in Case.objects.get(topic=Case.Topic.ORDER).summary
    assert make.wallet(ALICE) == 0

"""The fee is 5% and the lock lasts 72 hours."""

from datetime import timedelta

import pytest
from django.db import DatabaseError

from economy.base import clock
from economy.ledger import audit, debts, holders
from economy.ledger.marks import upgrade, wallets
from economy.ledger.models import Kind, Mark, MarkEntry
from economy.store import tasks
from offers import buy_orders, haggling, listings
from tests.support import asset_server, damage, make, marks, store
from tests.support.make import AGENT, ALICE, BOB, CAROL, DAVE, HAT

LOCK = timedelta(hours=72)


@pytest.fixture(autouse=True)
def now():
    make.itemdef()
    with clock.at(clock.now()):
        yield clock.now()


@pytest.fixture
def end(now):
    return now + LOCK


def by_buying(seller, buyer, price):
    return marks.sale(seller, buyer, price)


def by_offer(seller, buyer, price):
    offer = make.offer(buyer, make.listed(seller, price), price)
    return haggling.accept_offer(seller=seller, offer_id=offer.pk)


def by_new_bid(seller, buyer, price):
    make.listed(seller, price)
    return buy_orders.place(buyer=buyer, itemdefid=HAT, price=price, quantity=1).receipts[0]


def by_waiting_bid(seller, buyer, price):
    buy_orders.place(buyer=buyer, itemdefid=HAT, price=price, quantity=1)
    return listings.list_assets(seller=seller, asset_ids=[make.asset(seller).pk], price=price)[0]


@pytest.mark.parametrize("sell", [by_buying, by_offer, by_new_bid, by_waiting_bid])
def test_a_top_up_cannot_leave_through_any_number_of_accounts(steam, sell, end):
    store.topped_up(steam, ALICE, 10000)
    with store.later(hours=1):
        own = sell(BOB, ALICE, 10000)
        second, third = sell(CAROL, BOB, 9500), sell(DAVE, CAROL, 9000)

    assert marks.lock_on(own) == end + timedelta(hours=1)
    assert marks.lock_on(second) == marks.lock_on(third) == end
    assert [marks.of(each) for each in (ALICE, BOB, CAROL, DAVE)] == [
        *({}, {}, {end: 25}, {end: 8550})
    ]
    assert asset_server.set_unowned(CAROL, third.asset_id)["code"] == "trade_locked"
    with clock.at(end):
        assert asset_server.set_unowned(CAROL, third.asset_id, reference=2)["success"]


@pytest.mark.parametrize("sell", [by_buying, by_offer, by_new_bid, by_waiting_bid])
def test_unmarked_credit_is_spent_first_and_a_marked_cent_locks_nothing_else(sell, end):
    make.money(BOB, 1000)
    marks.give(BOB, 1, end)

    assert marks.lock_on(sell(CAROL, BOB, 1000)) is None
    assert (marks.of(BOB), marks.of(CAROL)) == ({end: 1}, {})
    assert marks.lock_on(sell(CAROL, BOB, 1)) == end


@pytest.mark.parametrize("is_bid_waiting", [True, False])
def test_of_several_fills_only_those_that_reach_marked_credit_are_locked(is_bid_waiting, end):
    make.money(BOB, 150)
    marks.give(BOB, 150, end)
    hats = [make.asset(CAROL).pk for _ in range(3)]
    steps = [
        lambda: listings.list_assets(seller=CAROL, asset_ids=hats, price=100),
        lambda: buy_orders.place(buyer=BOB, itemdefid=HAT, price=100, quantity=3).receipts,
    ]

    _, receipts = (step() for step in (reversed(steps) if is_bid_waiting else steps))

    assert [marks.lock_on(each) for each in receipts] == [None, end, end]
    assert marks.of(CAROL) == {end: 50 + 95}


def test_marks_add_no_round_trip_to_a_sale(end, django_assert_num_queries):
    hat = make.listed(CAROL, 100)
    marks.give(BOB, 100, end)

    with django_assert_num_queries(4 + 2):  # as for any purchase, with BEGIN and COMMIT
        bought = listings.buy(buyer=BOB, asset_id=hat.pk, price=100)

    assert marks.lock_on(bought) == end


def test_holding_and_releasing_funds_washes_nothing(end):
    marks.give(BOB, 1000, end)
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=1000, quantity=1)
    buy_orders.cancel(buyer=BOB, itemdefid=HAT)

    assert marks.of(BOB) == {end: 1000}


def test_marks_that_end_soonest_are_spent_first_and_the_fee_takes_those(end):
    soon = marks.in_hours(1)
    marks.give(BOB, 300, end)
    marks.give(BOB, 200, soon)

    assert marks.lock_on(marks.sale(CAROL, BOB, 100)) == soon
    assert marks.lock_on(marks.sale(DAVE, BOB, 200)) == end
    assert (marks.of(BOB), marks.of(DAVE)) == ({end: 200}, {soon: 90, end: 100})


def test_a_mark_that_has_ended_is_nothing_and_is_cleared_away(end):
    marks.give(BOB, 1000, end)
    with clock.at(end):
        assert marks.of(BOB) == {}
        assert marks.lock_on(marks.sale(CAROL, BOB, 100)) is None
    assert not Mark.objects.exists()


def test_with_locks_turned_off_nothing_is_marked_or_locked(steam, settings):
    settings.PURCHASE_TRADE_LOCK_HOURS = 0
    store.topped_up(steam, ALICE, 1000)
    marks.charge(BOB, 5000)

    assert marks.lock_on(marks.sale(BOB, ALICE, 1000)) is None
    assert not MarkEntry.objects.exists()


def test_an_adjustment_takes_unmarked_credit_first_and_its_rollback_gives_marks_back(end):
    make.money(BOB, 100)
    marks.give(BOB, 500, end)
    taken = make.money(BOB, -300)
    assert marks.of(BOB) == {end: 300}

    make.rolled_back(taken)
    assert (make.wallet(BOB), marks.of(BOB)) == (600, {end: 500})


def test_a_payment_can_be_marked_for_longer_and_keeps_its_origin(end):
    soon = marks.in_hours(1)
    make.money(BOB, 700)
    top_up = marks.give(BOB, 300, soon)

    def pay(draft):
        draft.pay(holders.player(BOB), holders.player(CAROL), 1000, marked_until=end)

    paid = make.posting(Kind.ADJUSTMENT, [BOB, CAROL], pay)

    found = Mark.objects.values_list("player", "origin", "ends_at", "amount")
    assert set(found) == {(CAROL, top_up, end, 300), (CAROL, paid, end, 700)}


def test_the_longer_of_two_locks_holds(steam, end):
    store.topped_up(steam, BOB, 500)
    longer = marks.in_hours(100)
    marks.give(BOB, 500, longer)

    assert [marks.lock_on(marks.sale(CAROL, BOB, 500)) for _ in range(2)] == [end, longer]


@pytest.mark.parametrize("sell", [by_buying, by_new_bid, by_waiting_bid])
@pytest.mark.parametrize("price", [1, 20000])
def test_what_a_debtor_sells_is_locked(sell, price, end):
    marks.charge(ALICE, 10000)
    make.money(BOB, price)

    sold = sell(ALICE, BOB, price)

    assert marks.lock_on(sold) == end
    assert asset_server.set_unowned(BOB, sold.asset_id)["code"] == "trade_locked"


def test_a_debt_that_marked_credit_repaid_keeps_items_in_until_the_mark_ends():
    soon, hat = marks.in_hours(5), make.asset(BOB)
    marks.charge(BOB, 900)
    marks.give(ALICE, 1000, soon)
    make.money(CAROL, 1)
    marks.sale(BOB, ALICE, 1000)

    assert (make.debt(BOB), marks.of(BOB)) == (0, {soon: 50})
    assert asset_server.set_unowned(BOB, hat.pk)["code"] == "in_debt"
    window = asset_server.ok("GetContexts", steamid=BOB)
    assert window["trade_permissions"] == "RECEIVEONLY"
    assert f"until {soon:%Y-%m-%d %H:%M} UTC" in window["alerts"][0]["text"]
    assert marks.lock_on(by_offer(BOB, CAROL, 1)) == soon
    with clock.at(soon):
        assert asset_server.set_unowned(BOB, hat.pk, reference=2)["success"]


@pytest.mark.parametrize("is_forgiven", [True, False])
def test_a_debt_that_ends_in_any_other_way_frees_the_player_at_once(is_forgiven):
    marks.charge(BOB, 900)
    if is_forgiven:
        debts.forgive(steamid=BOB, amount=900, actor=AGENT, reason="test")
    else:
        make.money(BOB, 900)

    assert asset_server.set_unowned(BOB, make.asset(BOB).pk)["success"]


def test_a_rollback_leaves_the_sellers_own_money_unmarked_and_launders_nothing(end):
    make.money(ALICE, 400)
    marks.give(ALICE, 600, end)
    make.money(BOB, 5000)

    make.rolled_back(marks.sale(BOB, ALICE, 1000).sale_id)

    assert (make.wallet(ALICE), marks.of(ALICE)) == (1000, {end: 600})
    assert (make.wallet(BOB), marks.of(BOB)) == (5000, {})


def test_a_refund_is_marked_as_it_was_paid_whatever_the_seller_has_now(end):
    make.money(ALICE, 1000)
    marks.give(DAVE, 1000, end)
    clean, marked = marks.sale(BOB, ALICE, 1000), marks.sale(CAROL, DAVE, 1000)
    make.money(BOB, -950)
    marks.give(BOB, 950, end)
    make.money(CAROL, -950)

    make.rolled_back(clean.sale_id, marked.sale_id)

    assert (marks.of(ALICE), marks.of(DAVE), make.debt(CAROL)) == ({}, {end: 1000}, 950)


def test_refunds_of_a_sale_in_parts_give_back_no_more_marks_than_were_paid(end):
    make.money(ALICE, 700)
    marks.give(ALICE, 300, end)
    sold = marks.sale(BOB, ALICE, 100, amount=10)

    def refund_two(draft):
        draft.reverses = sold.sale_id
        draft.pay(holders.player(BOB), holders.player(ALICE), 190)
        draft.pay(holders.FEES, holders.player(ALICE), 10)

    for refunded, left in (200, {end: 110}), (300, {}), (300, {}):
        make.posting(Kind.COLLECTION, [ALICE, BOB], refund_two)
        assert (marks.of(ALICE), marks.of(BOB)) == ({end: refunded}, left)


def test_rolling_back_a_sale_that_repaid_debt_takes_its_mark_off_the_debt(end):
    marks.charge(BOB, 500)
    marks.give(ALICE, 1000, end)

    make.rolled_back(marks.sale(BOB, ALICE, 1000).sale_id)

    assert (make.debt(BOB), wallets.marked(BOB)) == (500, ([], 0, None))


def test_a_chargeback_takes_its_own_top_up_and_leaves_the_players_other_money_unmarked(steam):
    make.money(ALICE, 3000)
    store.topped_up(steam, ALICE, 1000)
    steam.charge_back()
    tasks.read_reports()

    assert (make.wallet(ALICE), marks.of(ALICE)) == (3000, {})


def test_the_upgrade_marks_young_top_ups_wherever_their_credit_has_gone(steam, settings, end):
    settings.PURCHASE_TRADE_LOCK_HOURS = 0  # as in 0.1.0, nothing is marked
    with store.later(hours=-73):
        store.topped_up(steam, ALICE, 500)
    store.topped_up(steam, ALICE, 2500)
    marks.sale(BOB, ALICE, 1000)
    make.rolled_back(marks.sale(DAVE, ALICE, 100).sale_id)
    by_waiting_bid(CAROL, BOB, 650)
    settings.PURCHASE_TRADE_LOCK_HOURS = 72

    upgrade.mark_young_top_ups()

    assert [marks.of(each) for each in (ALICE, BOB, CAROL, DAVE)] == [
        *({end: 2000}, {end: 300}, {end: 200}, {})
    ]


@pytest.mark.damages_the_books
@pytest.mark.parametrize(
    ("sql", "named"),
    [
        ("UPDATE ledger_mark SET amount = 1", "is 1, but the postings give 1000"),
        ("UPDATE ledger_mark SET ends_at = '2001-01-01'", "is 0, but the postings give 1000"),
        ("DELETE FROM ledger_mark", "is 0, but the postings give 1000"),
        ("DELETE FROM ledger_markentry", "is 1000, but the postings give 0"),
        (
            "UPDATE ledger_mark SET amount = 1001; UPDATE ledger_markentry SET change = 1001",
            f"Player {BOB}: 1001 is marked, but their funds are 1000",
        ),
    ],
)
def test_the_audit_names_a_damaged_mark(sql, named, end):
    marks.give(BOB, 1000, end)
    damage.behind_the_triggers(sql)

    assert any(named in each for each in audit.run_audit().first_differences)


def test_a_shell_cannot_change_marks(end):
    marks.give(BOB, 1000, end)
    for rows in Mark.objects.all(), MarkEntry.objects.all():
        with pytest.raises(DatabaseError):
            rows.update(ends_at=clock.now())
        with pytest.raises(DatabaseError):
            rows.delete()

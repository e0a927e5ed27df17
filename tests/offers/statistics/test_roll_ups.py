import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from django.db import connection

from economy.base import clock
from economy.base.parsing import INT64_MAX
from economy.catalog import currencies
from economy.ledger import audit, locks
from economy.ledger.models import Posting
from offers import buy_orders
from offers.statistics import flows, roll_ups, spans, tasks, trading
from offers.statistics.flows import CREDIT, Stock, Subject
from offers.statistics.models import CountedPosting
from offers.statistics.trading import MarketDay
from tests.support import damage, make
from tests.support.make import ALICE, BOB, CAROL, DAVE, HAT
from tests.support.races import race
from tests.support.store import later

HATS = Subject("item", HAT)


def supply(subject=CREDIT):
    return flows.stocks(spans.last_days(1)).get(subject, Stock()).supply


def causes(subject, days=1):
    found = flows.by_cause(spans.last_days(days), [subject])
    return {each.cause: (each.added, each.removed) for each in found}


def sold(seller, buyer, price):
    make.money(buyer, price)
    return make.sale(seller, buyer, make.asset(seller).pk, price=price)


@contextmanager
def slow_credit(steamid, amount):
    """Its posting has an id, and commits when the block ends."""
    written, may_commit, now = threading.Event(), threading.Event(), clock.now()

    def write():
        with clock.at(now), locks.transaction():
            make.money(steamid, amount)
            written.set()
            may_commit.wait(30)
        connection.close()

    with ThreadPoolExecutor(1) as pool:
        writing = pool.submit(write)
        written.wait(30)
        try:
            yield
        finally:
            may_commit.set()
        writing.result()


def test_circulation_is_what_players_have_hold_and_sent_to_steam():
    make.money(BOB, 5000)
    stack = make.asset(ALICE, quantity=10)
    make.sale(ALICE, BOB, stack.pk, price=1000, amount=2)
    make.consumed(stack.pk, 3)
    make.escrowed(stack.pk, 1)
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=100, quantity=4)

    tasks.roll_up_economy()

    assert (supply(), supply(HATS)) == (4900, 7)
    assert causes(CREDIT) == {"adjustment": (5000, 0), "fees": (0, 100)}
    assert causes(HATS) == {"grant": (10, 0), "consume": (0, 3)}
    assert trading.market_by_day(spans.last_days(1)) == [MarketDay(1, 2000, 100, 2)]


@pytest.mark.parametrize("is_counted_between", [True, False])
def test_a_sale_rolled_back_later_leaves_its_own_day(is_counted_between):
    with later(days=-2):
        sale = sold(ALICE, BOB, 1000)
        sold(CAROL, BOB, 400)
    if is_counted_between:
        roll_ups.roll_up()
    make.money(ALICE, -950)
    make.rolled_back(sale.sale_id)
    assert audit.run_audit().first_differences == []

    roll_ups.roll_up()

    span = spans.last_days(3)
    assert trading.market_by_day(span) == [MarketDay(1, 400, 20, 2), MarketDay(), MarketDay()]
    # The money came back today, and what Alice owes is credit that nobody had.
    assert [each.supply for each in flows.stocks_by_day(span, [CREDIT])[CREDIT]] == [
        1330,
        1330,
        1380,
    ]
    assert causes(CREDIT) == {"adjustment": (0, 950), "debt": (950, 0), "fees": (50, 0)}
    assert flows.minted_by_day(spans.last_days(1)) == []


def test_a_posting_that_commits_late_is_counted_and_holds_up_no_other():
    with slow_credit(ALICE, 7):
        for total in 100, 200, 300:
            make.money(BOB, 100)
            roll_ups.roll_up()
            assert supply() == total

    for _ in range(3):
        roll_ups.roll_up()
        assert supply() == 307
    assert not CountedPosting.objects.exists()


def test_an_old_ledger_is_backfilled_in_batches_that_each_pass_the_audit(monkeypatch):
    monkeypatch.setattr(roll_ups, "BATCH_SIZE", 4)
    for days_ago, buyer in enumerate([BOB, CAROL, DAVE]):
        with later(days=-days_ago):
            sale = sold(ALICE, buyer, 100)
    make.rolled_back(sale.sale_id)
    assert Posting.objects.count() == 10

    for size in 4, 4, 2:
        assert roll_ups.roll_up(budget_seconds=0) == size
        assert roll_ups.progress().is_behind == (size == 4)
        assert audit.run_audit().first_differences == []

    assert (supply(), supply(HATS)) == (290, 3)


def test_sweeps_at_once_count_each_posting_once(monkeypatch):
    monkeypatch.setattr(roll_ups, "BATCH_SIZE", 2)
    for _ in range(9):
        make.money(ALICE, 1)

    counted = sum(race(*[roll_ups.roll_up] * 3)) + roll_ups.roll_up()

    assert (counted, supply()) == (9, 9)


def test_minting_is_given_by_day_and_cause_past_64_bits():
    currencies.define_currency(currency_id=HAT, name="Gems", tradable=False)
    with later(days=-1):
        make.asset(ALICE, quantity=3)
    for steamid in ALICE, BOB:
        make.money(steamid, INT64_MAX, currency=HAT)
    roll_ups.roll_up()

    span = spans.last_days(2)
    assert flows.minted_by_day(span) == [
        (span.first, HATS, "grant", 3),
        (span.last, ("currency", HAT), "adjustment", 2 * INT64_MAX),
    ]


@pytest.mark.damages_the_books
@pytest.mark.parametrize(
    ("sql", "sentence"),
    [
        ("UPDATE statistics_dailyflow SET added = 2 WHERE sort = 'item'", "grant: 2 in and 0 out"),
        ("DELETE FROM statistics_dailyflow WHERE cause = 'fees'", "the postings give 0 and 50"),
        ("UPDATE statistics_supply SET units = 9", "the supply is 9, but its days give 950"),
        ("UPDATE statistics_dailymarket SET volume = 1", "the volume is 1, but"),
        ("UPDATE statistics_dailymarket SET traders = 1", "the number of traders is 1, but"),
        ("UPDATE statistics_dailytrader SET sales = 3", "3 sales, but the postings give 1"),
    ],
)
def test_the_audit_names_a_damaged_roll_up(sql, sentence):
    sold(ALICE, BOB, 1000)
    roll_ups.roll_up()

    damage.behind_the_triggers(sql)

    assert sentence in " ".join(audit.run_audit().first_differences)

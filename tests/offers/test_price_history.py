from datetime import UTC, date, datetime

import pytest

from economy.base import clock
from economy.ledger import audit
from offers import price_history, tasks
from offers.models import DailySales
from tests.support import make, races
from tests.support.make import ALICE, BOB, HAT


def sold(day, price, amount=1, hour=12):
    with clock.at(datetime(2024, 1, day, hour, tzinfo=UTC)):
        make.money(BOB, price * amount)
        return make.sale(ALICE, BOB, make.asset(ALICE, quantity=amount).pk, price, amount).sale_id


def history(**options):
    return [(each.day.day, *each[1:]) for each in price_history.by_day(HAT, **options)]


def test_history_is_the_same_before_and_after_rolling_up(monkeypatch):
    monkeypatch.setattr(price_history, "BATCH_SIZE", 2)
    sold(1, 100, amount=3, hour=0)
    sold(1, 203, hour=23)
    sold(3, 500)
    before = history()

    assert (price_history.roll_up(), price_history.roll_up()) == (3, 0)
    assert history() == before == [(1, 4, 503), (3, 1, 500)]
    assert price_history.by_day(HAT)[0].average_price == 126


def test_a_back_dated_sale_joins_a_day_that_is_rolled_up():
    sold(1, 100)
    sold(5, 100)
    tasks.roll_up_sales()
    sold(1, 300)
    before = history()
    tasks.roll_up_sales()

    assert history() == before == [(1, 2, 400), (5, 1, 100)]


@pytest.mark.parametrize("is_rolled_up", [True, False])
def test_a_reversed_sale_leaves_at_once(is_rolled_up):
    sold(1, 100)
    reversed_sales = sold(1, 900), sold(2, 900)
    if is_rolled_up:
        price_history.roll_up()
    make.rolled_back(*reversed_sales)
    before = history()
    price_history.roll_up()

    assert history() == before == [(1, 1, 100)]


def test_two_roll_ups_and_a_reversal_at_once(monkeypatch):
    monkeypatch.setattr(price_history, "BATCH_SIZE", 1)
    sales = [sold(1, 100) for _ in range(12)]

    races.race(price_history.roll_up, price_history.roll_up, lambda: make.rolled_back(*sales[:4]))

    assert history() == [(1, 8, 800)]


def test_a_window_of_days_and_weeks_from_monday():
    for day in 6, 7, 8:
        sold(day, 100)

    with clock.at(datetime(2024, 1, 8, tzinfo=UTC)):
        assert history(days=2) == [(7, 1, 100), (8, 1, 100)]
    assert price_history.by_week(HAT) == [(date(2024, 1, 1), 2, 200), (date(2024, 1, 8), 1, 100)]


@pytest.mark.damages_the_books
def test_the_audit_finds_a_wrong_day():
    sold(1, 100)
    price_history.roll_up()
    DailySales.objects.update(total=99)

    assert audit.run_audit().first_differences == [
        "Item 100 on 2024-01-01: the price history has 1 units for 99, but its sales are 1 for 100"
    ]

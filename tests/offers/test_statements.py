from datetime import UTC, date, datetime

import pytest

from economy.base import clock
from offers import buy_orders, statements
from tests.support import make
from tests.support.make import ALICE, BOB, HAT


def on(day, hour=12):
    return clock.at(datetime(2024, 1, day, hour, tzinfo=UTC))


def summary(steamid):
    return [
        (line.label, line.quantity, line.change, line.held_change, line.debt_change, line.balance)
        for line in statements.wallet_page(steamid).rows
    ]


def test_a_statement_follows_money_through_holds_and_sales():
    make.money(BOB, 5000)
    buy_orders.place(buyer=BOB, itemdefid=make.itemdef().pk, price=1000, quantity=3)
    make.listed(ALICE, quantity=2)
    buy_orders.cancel(buyer=BOB, itemdefid=HAT)

    assert summary(BOB) == [
        ("Held funds released", 0, 1000, -1000, 0, 3000),
        ("Bought", 2, 0, -2000, 0, 2000),
        ("Funds held for a buy order", 0, -3000, 3000, 0, 2000),
        ("Balance adjustment", 0, 5000, 0, 0, 5000),
    ]
    [sale] = statements.wallet_page(ALICE).rows
    assert (sale.label, sale.item.pk, sale.change, sale.fee) == ("Sold", HAT, 1900, 100)


def test_a_statement_shows_debt_and_its_repayment():
    credit = make.money(ALICE, 1000)
    make.money(ALICE, -700)
    make.rolled_back(credit)
    make.money(ALICE, 900)

    assert summary(ALICE)[:3] == [
        ("Debt repayment", 0, -700, 0, -700, 200),
        ("Balance adjustment", 0, 900, 0, 0, 900),
        ("Rollback", 0, -300, 0, 700, 0),
    ]


@pytest.fixture
def ten_credits():
    """Two of a dollar on each of five days, each pair at the same instant."""
    for day in range(1, 6):
        with on(day, hour=23 * (day % 2)):
            make.money(BOB, 100)
            make.money(BOB, 100)


def test_the_balance_runs_on_through_dates_and_pages(ten_credits, django_assert_num_queries):
    days = {"first_day": date(2024, 1, 2), "last_day": date(2024, 1, 3), "count": 3}
    with django_assert_num_queries(5):
        first = statements.wallet_page(BOB, **days)
    second = statements.wallet_page(BOB, **days, page=1)

    assert ([line.balance for line in first.rows], first.has_next) == ([600, 500, 400], True)
    assert ([line.balance for line in second.rows], second.has_next) == ([300], False)
    assert statements.count_wallet_lines(BOB) == 10


def test_a_streamed_statement_is_not_upset_by_a_new_posting(ten_credits, monkeypatch):
    monkeypatch.setattr(statements, "LINES_PER_CHUNK", 3)
    lines = statements.wallet_lines(BOB, first_day=date.min, last_day=date.max)
    newest = next(lines)
    make.money(BOB, 7)

    assert [line.balance for line in (newest, *lines)] == list(range(1000, 0, -100))


def test_histories_by_side_date_and_name():
    make.money(BOB, 2000)
    for day in 1, 2:
        with on(day):
            make.sale(ALICE, BOB, make.asset(ALICE, itemdefid=day).pk)

    def items(sales):
        return [sale.itemdef_id for sale in sales]

    assert items(statements.sales_of(ALICE)) == items(statements.purchases_of(BOB)) == [2, 1]
    assert items(statements.sales_of(BOB)) == []
    assert items(statements.sales_of(ALICE, since=datetime(2024, 1, 2, tzinfo=UTC))) == [2]
    assert items(statements.sales_of(ALICE, search="hat 1")) == [1]

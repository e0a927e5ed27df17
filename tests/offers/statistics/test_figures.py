from datetime import timedelta

import pytest

from offers import price_history
from offers.statistics import flows, roll_ups, spans, surges, trading
from offers.statistics.flows import CREDIT
from offers.statistics.spans import Span
from tests.support import make
from tests.support.make import ALICE, BOB, HAT
from tests.support.store import later

ORE = 200


def sell(days_ago, itemdefid, price, units=1):
    with later(days=-days_ago):
        make.money(BOB, price * units)
        make.sale(ALICE, BOB, make.asset(ALICE, itemdefid, units).pk, price, units)
    price_history.roll_up()


def mint(units_by_days_ago):
    for days_ago, units in units_by_days_ago.items():
        with later(days=-days_ago):
            make.asset(ALICE, quantity=units)
    roll_ups.roll_up()


def test_the_index_prices_one_basket_and_movers_go_both_ways():
    sell(3, HAT, 100, units=2)
    sell(1, HAT, 110, units=2)
    sell(2, ORE, 10, units=30)
    sell(0, ORE, 5, units=30)
    span = spans.last_days(4)

    sold = trading.turnovers(span)

    # 4 hats and 60 ore cost 400 + 600, then 440 + 600, then 440 + 300.
    assert trading.price_index(span, sold) == [100, 100, 104, 74]
    assert trading.largest_movers(sold, 5) == [ORE, HAT]
    assert (sold[ORE].change, sold[HAT].change) == pytest.approx((-50, 10))


def test_a_range_in_the_past_ends_on_the_supply_of_its_last_day():
    mint({9: 1, 5: 10, 0: 100})
    week = spans.last_days(7)

    stocks = flows.stocks(Span(week.first, week.last - timedelta(1)))

    assert stocks == {("item", HAT): (10, 0, 11)}


@pytest.mark.parametrize(
    ("minted", "surge"),
    [
        ({5: 30, 4: 30, 3: 30, 0: 150}, (150, 30)),
        ({5: 30, 4: 30, 3: 30, 0: 149}, None),
        ({1: 500, 0: 2}, (500, 0)),  # still shown after midnight
        ({2: 500}, None),
        ({3: 900, 2: 900, 1: 900, 0: 900}, (900, 0)),  # a bug does not become usual at once
        ({21: 900, 14: 900, 7: 900, 0: 900}, None),  # a weekly event
        ({0: 99}, None),
    ],
)
def test_a_surge_is_five_times_a_busy_day(minted, surge):
    mint(minted)

    assert [(each.units, each.usual_units) for each in surges.find()] == [surge] * bool(surge)


def test_a_few_precious_items_or_much_credit_are_a_surge():
    sell(9, HAT, 30_000)
    make.money(ALICE, 49_999)
    mint({0: 10})
    assert [(each.subject.id, each.worth) for each in surges.find()] == [(HAT, 300_000)]

    make.money(ALICE, 1)
    roll_ups.roll_up()
    assert surges.find()[1].subject == CREDIT

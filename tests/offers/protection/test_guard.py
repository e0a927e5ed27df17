from datetime import timedelta
from fractions import Fraction

import pytest

from economy.base import clock
from economy.players.models import Notification
from marketplace import environment
from offers import buy_orders, haggling, listings
from offers.models import Sale
from tests.support import make, marks
from tests.support.make import ALICE, BOB, CAROL, HAT
from tests.support.prices import establish, trade

CARD = 200


@pytest.fixture(autouse=True)
def end():
    """Time stands still, and this is when a hold ends."""
    with clock.at(clock.now()):
        yield clock.now() + timedelta(hours=72)


def by_buying(price):
    return make.sale(ALICE, BOB, make.asset(ALICE).pk, price)


def by_offer(price):
    offer = make.offer(BOB, make.listed(ALICE, price=price + 5000), price)
    return haggling.accept_offer(seller=ALICE, offer_id=offer.pk)


def by_new_bid(price):
    make.listed(ALICE, price=price)
    return buy_orders.place(buyer=BOB, itemdefid=HAT, price=price, quantity=1).receipts[0]


def by_waiting_bid(price):
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=price, quantity=1)
    return listings.list_assets(seller=ALICE, asset_ids=[make.asset(ALICE).pk], price=1)[0]


def record_of(receipt):
    return Sale.objects.values_list("is_unusual", "usual_price", "held_until").get(pk=receipt[0])


def is_held(*args, **kwargs):
    return trade(*args, **kwargs).hold is not None


@pytest.mark.parametrize("way", [by_buying, by_offer, by_new_bid, by_waiting_bid])
def test_whichever_side_got_too_much_is_held(way, end):
    establish(5000)
    make.money(BOB, 100_000)

    fair, low = way(2000), way(3)
    assert (marks.lock_on(fair), marks.lock_on(low), marks.of(ALICE)) == (None, end, {})

    high = way(20_000)
    assert (marks.lock_on(high), marks.of(ALICE)) == (None, {end: 19_000})
    assert record_of(fair) == (False, 5000, None)
    assert record_of(low) == record_of(high) == (True, 5000, end)
    told = Notification.objects.filter(facts__usual_price=5000).order_by("pk")
    assert list(told.values_list("player", "kind")) == [
        *((ALICE, "sold_too_low"), (BOB, "bought_too_low")),
        *((ALICE, "sold_too_high"), (BOB, "bought_too_high")),
    ]


def test_the_price_must_be_off_by_more_than_the_factor():
    establish(3000)

    assert [is_held(price) for price in (1000, 9000, 999, 9001)] == [False, False, True, True]


def test_the_total_must_be_off_by_at_least_the_minimum():
    establish(210)

    assert [is_held(11), is_held(10), is_held(11, amount=2)] == [False, True, True]


def test_an_item_with_no_usual_price_has_no_unusual_sale():
    for _ in range(6):
        trade(5000, ALICE, CAROL)

    assert record_of(trade(1)) == (False, None, None)


def test_small_sales_between_two_players_add_up_for_a_day():
    establish(80)
    establish(80, CARD)

    split = [is_held(1, ALICE, BOB, item) for item in (HAT, CARD, HAT, CARD)]

    assert split == [False, False, True, True]
    assert not is_held(80, ALICE, BOB)
    assert not is_held(1, ALICE, CAROL)
    with clock.at(clock.now() + timedelta(days=1)):
        assert not is_held(1, ALICE, BOB)


def test_one_bid_that_sweeps_many_small_listings_is_added_up_too():
    establish(150)
    for _ in range(3):
        make.listed(ALICE, price=1)
    make.money(BOB, 3)

    receipts = buy_orders.place(buyer=BOB, itemdefid=HAT, price=1, quantity=3).receipts

    assert [each.hold is not None for each in receipts] == [False, True, True]


def test_the_guard_can_be_turned_off_and_so_can_its_holds(settings):
    establish(5000)

    settings.PURCHASE_TRADE_LOCK_HOURS = 0
    assert record_of(trade(1)) == (True, 5000, None)

    settings.PURCHASE_TRADE_LOCK_HOURS, settings.PRICE_GUARD_FACTOR = 72, None
    assert record_of(trade(1)) == (False, 5000, None)


def test_the_factor_is_a_number_above_one_or_off(monkeypatch):
    def read(value):
        monkeypatch.setenv("PRICE_GUARD_FACTOR", value)
        return environment.factor("PRICE_GUARD_FACTOR", "3")

    assert [read(each) for each in ("", "2.5", "OFF")] == [3, Fraction(5, 2), None]
    for bad in "1", "0", "-3", "nan", "3x":
        with pytest.raises(environment.CannotStart, match="PRICE_GUARD_FACTOR"):
            read(bad)

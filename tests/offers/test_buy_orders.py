import random
from contextlib import suppress
from functools import partial

import pytest

from economy.base.errors import Refusal
from economy.ledger import balances, freezes
from economy.ledger.postings import InsufficientFunds
from economy.players.models import Notification
from offers import book, buy_orders, errors, listings
from offers.models import Sale
from tests.support import make, races
from tests.support.make import AGENT, ALICE, BOB, CAROL, DAVE, HAT


@pytest.fixture(autouse=True)
def _funded():
    make.itemdef()
    for buyer in BOB, CAROL, DAVE:
        make.money(buyer, 10_000)


def bid(buyer, price, quantity=1):
    return buy_orders.place(buyer=buyer, itemdefid=HAT, price=price, quantity=quantity)


def change(buyer, price, quantity=1):
    return buy_orders.update(buyer=buyer, itemdefid=HAT, price=price, quantity=quantity)


def funds(steamid):
    balance = balances.get_balance(steamid)
    return balance.available, balance.held


def sold():
    return list(Sale.objects.order_by("pk").values_list("seller", "buyer", "price", "quantity"))


def bids():
    return list(book.buy_orders_of(HAT).values_list("buyer", "price", "quantity"))


def test_an_order_holds_its_funds_until_it_is_removed():
    bid(BOB, 1000, 3)
    assert funds(BOB) == (7000, 3000)

    buy_orders.cancel(buyer=BOB, itemdefid=HAT)

    assert (funds(BOB), bids()) == ((10_000, 0), [])
    with pytest.raises(errors.NoBuyOrder):
        buy_orders.cancel(buyer=BOB, itemdefid=HAT)


def test_one_order_for_each_player_and_item_within_their_means():
    with pytest.raises(InsufficientFunds):
        bid(BOB, 5001, 2)
    bid(BOB, 5000, 2)
    with pytest.raises(errors.DuplicateBuyOrder):
        bid(BOB, 1)


def test_a_listing_fills_the_best_bid_then_the_oldest_at_the_bids_prices():
    bid(BOB, 800, 2)
    bid(CAROL, 900, 1)
    bid(DAVE, 800, 5)

    make.listed(ALICE, price=700, quantity=4)

    assert sold() == [(ALICE, CAROL, 900, 1), (ALICE, BOB, 800, 2), (ALICE, DAVE, 800, 1)]
    assert (bids(), funds(DAVE)) == ([(DAVE, 800, 4)], (6000, 3200))
    assert make.wallet(ALICE) == 855 + 3 * 760
    assert Notification.objects.filter(kind="order_filled").count() == 3


def test_what_no_bid_takes_stays_listed():
    bid(BOB, 900, 2)
    bid(CAROL, 899)
    ids = [make.asset(ALICE).pk, make.asset(ALICE, 7).pk, make.asset(ALICE, quantity=3).pk]

    listings.list_assets(seller=ALICE, asset_ids=ids, price=900)

    assert sold() == [(ALICE, BOB, 900, 1)] * 2
    left = book.open_listings().order_by("pk").values_list("asset", "quantity")
    assert list(left) == [(ids[1], 1), (ids[2], 2)]


def test_a_bid_takes_the_cheapest_listing_then_the_oldest_at_the_listings_prices():
    make.listed(ALICE, price=800, quantity=2)
    make.listed(CAROL, price=700)
    make.listed(DAVE, price=800, quantity=5)

    placed = bid(BOB, 900, 4)

    assert sold() == [(CAROL, BOB, 700, 1), (ALICE, BOB, 800, 2), (DAVE, BOB, 800, 1)]
    assert (placed.order.quantity, funds(BOB)) == (0, (6900, 0))
    assert book.listings_of(HAT).get().quantity == 4


def test_what_no_listing_fills_stays_bid():
    make.listed(ALICE, price=700)
    make.listed(ALICE, price=901)

    bid(BOB, 900, 3)

    assert (bids(), funds(BOB)) == ([(BOB, 900, 2)], (7500, 1800))


def test_repricing_either_side_matches():
    hats = [make.listed(ALICE, price=1000) for _ in range(2)]
    bid(BOB, 500, 2)

    listings.list_assets(seller=ALICE, asset_ids=[hats[0].pk], price=400)
    change(BOB, 1200)

    assert sold() == [(ALICE, BOB, 500, 1), (ALICE, BOB, 1000, 1)]
    assert funds(BOB) == (8500, 0)


def test_nobody_trades_with_themselves():
    make.listed(BOB, price=500)
    bid(BOB, 900, 2)
    assert sold() == []
    buy_orders.place(buyer=CAROL, itemdefid=HAT, price=450, quantity=1)

    make.listed(BOB, price=400)

    assert sold() == [(BOB, CAROL, 450, 1)]


def test_an_update_may_use_what_the_order_already_holds():
    bid(BOB, 9000)

    change(BOB, 5000, 2)

    with pytest.raises(InsufficientFunds):
        change(BOB, 5001, 2)
    assert (bids(), funds(BOB)) == ([(BOB, 5000, 2)], (0, 10_000))


def test_only_asking_for_less_at_the_same_price_keeps_an_order_in_its_place():
    bid(BOB, 500, 3)
    bid(CAROL, 500)

    change(BOB, 500, 2)
    assert bids()[0][0] == BOB
    change(BOB, 500, 3)
    assert bids()[0][0] == CAROL


def test_a_freeze_ends_orders_and_frees_their_funds():
    bid(BOB, 500, 3)

    freezes.freeze(steamid=BOB, actor=AGENT)

    assert (bids(), funds(BOB)) == ([], (10_000, 0))


def test_a_fill_reads_past_the_first_page_of_the_book(monkeypatch):
    monkeypatch.setattr(book, "_PAGE", 2)
    for price in range(105, 100, -1):
        make.listed(ALICE, price=price)

    bid(BOB, 200, 5)

    assert [price for _, _, price, _ in sold()] == [101, 102, 103, 104, 105]


def test_a_crowd_of_bids_and_listings_never_leaves_the_book_crossed():
    dice = random.Random(5)
    for _ in range(4):
        calls = []
        for seller, buyer in enumerate((BOB, CAROL, DAVE), start=1):
            with suppress(errors.NoBuyOrder):
                buy_orders.cancel(buyer=buyer, itemdefid=HAT)
            ids = [make.asset(seller, quantity=dice.randint(1, 3)).pk]
            ask = dice.randint(95, 105)
            calls.append(partial(listings.list_assets, seller=seller, asset_ids=ids, price=ask))
            calls.append(partial(bid, buyer, dice.randint(95, 105), dice.randint(1, 3)))

        assert not any(isinstance(result, Refusal) for result in races.race(*calls))

        best_ask, best_bid = book.listings_of(HAT).first(), book.buy_orders_of(HAT).first()
        assert not (best_ask and best_bid) or best_bid.price < best_ask.price
    assert sold()

from datetime import timedelta
from importlib import import_module

import pytest
from django.db import connection
from hypothesis import given
from hypothesis import strategies as st

from economy.base import clock
from economy.ledger import audit
from offers import haggling, summaries
from offers.models import PriceVote
from offers.protection import usual_prices
from offers.protection.usual_prices import Vote
from offers.summaries import Quote
from tests.support import make
from tests.support.make import ALICE, BOB, CAROL, DAVE, HAT
from tests.support.prices import establish, stranger, trade, usual


def suggested():
    return summaries.quotes([HAT])[HAT].suggested_price


def test_it_takes_five_different_pairs_even_with_one_seller():
    for price in 4800, 5200, 4900, 5100:
        trade(price, seller=ALICE, buyer=(last := stranger()))
    trade(5100, seller=last, buyer=ALICE)
    assert usual() is None

    trade(5000, seller=ALICE)

    assert usual() == suggested() == 5000


@pytest.mark.parametrize("pair", [(None, None), (ALICE, BOB)])
def test_one_sale_at_a_cent_leaves_the_suggested_price(pair):
    for _ in range(10):
        trade(5000, *pair)

    trade(1, *pair)

    assert suggested() == 5000


def test_the_suggested_price_heeds_only_a_believable_bid_or_ask():
    def suggested_with(ask, bid):
        return Quote(HAT, ask, bid, 1, None, usual_price=5000).suggested_price

    assert (suggested_with(4500, None), suggested_with(None, 5500)) == (4500, 5500)
    assert (suggested_with(1, None), suggested_with(None, 99_000)) == (5000, 5000)


def test_two_accounts_cannot_move_it_by_trading_for_weeks():
    start = clock.now()
    establish(5000)

    for day in range(usual_prices.VOTES_READ + 1):
        with clock.at(start + timedelta(days=day + 1)):
            trade(1, *((ALICE, BOB) if day % 2 else (BOB, ALICE)))

    assert usual() == 5000


def test_two_accounts_cannot_move_it_by_selling_to_all_comers():
    for _ in range(5):
        trade(5000, seller=ALICE)

    with clock.at(clock.now() + timedelta(days=1)):
        for seller in (ALICE, BOB) * 13:
            trade(1, seller=seller)

    assert usual() == 5000


def test_no_burst_by_two_accounts_takes_it_outside_the_honest_prices():
    honest = st.lists(st.integers(4000, 6000), min_size=5, max_size=12)
    attack = st.lists(
        st.tuples(st.sampled_from([1, 2]), st.integers(2, 40), st.sampled_from([1, 10**6]))
    )

    @given(honest, attack)
    def check(prices, sales):
        votes = [Vote(100, 101 + index, price, 0) for index, price in enumerate(prices)]
        for one, other, price in sales:
            vote = Vote(one, other, price, 60)
            if usual_prices.may_cast(vote, votes[: usual_prices.VOTES_READ]):
                votes = [vote, *(each for each in votes if each[:2] != vote[:2])]
        assert 4000 <= usual_prices.from_votes(votes[: usual_prices.VOTES_READ]) <= 6000

    check()


@pytest.mark.parametrize("seller", [None, ALICE], ids=["many sellers", "one dealer"])
def test_it_follows_a_real_change_within_a_day(seller):
    start = clock.now()
    establish(5000)
    establish(5000)

    for hour in range(2, 24, 2):
        with clock.at(start + timedelta(hours=hour)):
            trade(1000, seller=seller)

    assert usual() == 1000


def test_it_does_not_lapse():
    with clock.at(clock.now() - timedelta(days=900)):
        establish(5000)

    assert usual() == 5000


def test_a_reversed_sale_leaves_it_and_the_pairs_sale_before_comes_back():
    first = trade(3000, ALICE, BOB)
    for price in 1000, 2000, 4000, 5000:
        trade(price)
    second = trade(4500, BOB, ALICE)
    assert usual() == 4000

    make.rolled_back(second.sale_id)
    assert usual() == 3000

    make.rolled_back(first.sale_id)
    assert usual() is None


def test_gifts_set_no_price():
    for _ in range(5):
        seller = stranger()
        offer = make.offer(stranger(), make.listed(seller), price=0)
        haggling.accept_offer(seller=seller, offer_id=offer.pk)

    assert usual() is None


def test_an_upgrade_finds_the_votes_in_the_sales():
    establish(5000)
    trade(1, ALICE, BOB)
    trade(2, BOB, ALICE)
    make.rolled_back(trade(3, CAROL, DAVE).sale_id)
    cast = set(PriceVote.objects.values_list("sale_id", "price"))
    PriceVote.objects.all().delete()

    with connection.cursor() as cursor:
        cursor.execute(import_module("offers.migrations.0003_price_guard").CAST_VOTES)

    assert set(PriceVote.objects.values_list("sale_id", "price")) == cast
    assert (len(cast), usual()) == (6, 5000)


@pytest.mark.damages_the_books
def test_the_audit_notices_a_forged_vote():
    trade(5000)
    PriceVote.objects.update(price=1)

    (difference,) = audit.run_audit().first_differences

    assert "its usual price counts sale" in difference

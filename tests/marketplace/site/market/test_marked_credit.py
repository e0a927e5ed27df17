"""What players are told of marked credit and of the trade locks that it brings."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from economy.base import clock
from tests.support import make, marks
from tests.support.make import ALICE, BOB, CAROL, HAT

ITEM, WALLET = f"/market/{HAT}", "/my/wallet/"
NOON = datetime(2026, 5, 1, 12, tzinfo=UTC)
DAY = timedelta(days=1)


@pytest.fixture(autouse=True)
def _at_noon():
    with clock.at(NOON):
        yield


def warnings(visitor):
    """Of the dialogs to buy, to offer and to place an order."""
    html = " ".join(visitor.open(ITEM).html.split())
    return [
        re.search(rf'<dialog [^>]*id="{name}".*?</dialog>', html)[0]
        for name in (r"buy-\d+", r"offer-\d+", "order")
    ]


def test_the_wallet_says_how_much_is_marked_and_until_when(bob):
    assert "Marked" not in bob.open(WALLET)
    for days in range(1, 8):
        marks.give(BOB, 100, NOON + days * DAY)

    page = bob.open(WALLET)

    assert "Marked $7.00 until 8 May, 12:00 UTC" in page
    assert "5 May 2026, 12:00 $1.00 8 May 2026, 12:00 at the latest $3.00" in page


@pytest.mark.parametrize(
    ("price", "quantity", "buying"),
    [(10000, 1, None), (10001, 1, "This spends"), (6000, 2, "Paying more than $100.00 spends")],
)
def test_a_purchase_warns_only_if_it_can_reach_marked_credit(bob, price, quantity, buying):
    marks.give(BOB, 5000, NOON + DAY)
    make.listed(ALICE, price, quantity=quantity)

    buy, offer, order = warnings(bob)

    assert buying in buy if buying else "marked credit" not in buy
    assert ("Paying more than $100.00 spends" in offer) == (price > 10000)
    assert "not sold or traded until 2 May, 12:00 UTC at the latest" in order


def test_a_buyer_is_warned_of_a_sellers_lock_but_not_told_of_the_debt(bob):
    make.listed(CAROL)
    assert not any("not sold or traded" in each for each in warnings(bob))

    marks.charge(CAROL, 100)

    assert all("not sold or traded until 4 May, 12:00 UTC" in each for each in warnings(bob))
    assert "debt" not in bob.open(ITEM).text.lower()

"""A player is told when a listing or a buy order ends for a cause other than their own."""

from datetime import timedelta
from urllib.parse import parse_qsl, urlsplit

import pytest

from economy.base import clock
from economy.inventory import consumption
from economy.ledger import freezes
from economy.ledger.models import Kind
from offers import buy_orders, listings, sweeps
from tests.support import make
from tests.support.make import AGENT, ALICE, BOB, HAT
from tests.support.visitors import Visitor

NEWS = "/my/notifications/"


def news(steamid):
    return [row.sentence for row in Visitor(steamid).open(NEWS).response.context["rows"]]


def lock(stack):
    until = clock.now() + timedelta(days=1)
    make.posting(Kind.GRANT, [ALICE], lambda d: d.mint_onto(stack, 1, tradable_after=until))


def remove(stack):
    consumption.remove(steamid=ALICE, asset_id=stack.pk, quantity=2, actor=AGENT, reason="test")


def freeze(stack):
    freezes.freeze(steamid=ALICE, actor=AGENT)
    freezes.unfreeze(steamid=ALICE)


def withdraw(stack):
    make.itemdef(hidden=True)
    sweeps.sweep()
    sweeps.sweep()


@pytest.mark.parametrize(
    ("happen", "why"),
    [
        (lambda stack: make.consumed(stack.pk, 2), "the item was used in the game"),
        (lambda stack: make.escrowed(stack.pk, 2), "the item was traded or listed on Steam"),
        (lambda stack: make.modified(stack.pk, tags=["a:b"]), "its tags or properties changed"),
        (lambda stack: make.rolled_back(stack.posting_id), "support reversed how you got the item"),
        (lock, "the item was trade-locked"),
        (remove, "support removed the item"),
        (freeze, "your account was frozen"),
        (withdraw, "the item was taken off the market"),
    ],
)
def test_a_seller_is_told_once_and_why(happen, why):
    happen(make.listed(ALICE, 150, quantity=2))
    assert news(ALICE) == [f"Your listing of 2 × Hat 100 at $1.50 ended, as {why}."]


def test_nothing_is_said_of_a_sale_an_unlisting_or_a_listing_that_only_shrinks():
    make.money(BOB, 1000)
    listings.buy(buyer=BOB, asset_id=make.listed(ALICE).pk, price=1000)
    unlisted = make.listed(ALICE)
    listings.unlist_assets(seller=ALICE, asset_ids=[unlisted.pk])
    make.consumed(unlisted.pk)
    make.consumed(make.listed(ALICE, quantity=2).pk)
    assert news(ALICE) == ["You sold Hat 100 for $10.00. After the fee you received $9.50."]


def test_listing_again_is_offered_while_there_is_something_to_list():
    alice = Visitor(ALICE)
    hat = make.listed(ALICE)
    make.modified(hat.pk, properties={"kills": 1})
    page = alice.open(NEWS)
    [again] = [each for each in page.values("a", "href") if "show=unlisted" in each]
    assert "List again" in page
    inventory = alice.open("/my/inventory/", **dict(parse_qsl(urlsplit(again).query)))
    assert "1 item listed" in alice.send(inventory.form("/list"), price="10")
    assert "List again" not in alice.open(NEWS)
    make.consumed(hat.pk)
    assert "List again" not in alice.open(NEWS)


@pytest.mark.parametrize(
    ("happen", "why"),
    [
        (withdraw, "the item was taken off the market. Its $3.00 is back in your wallet"),
        (freeze, "your account was frozen. Its $3.00 is back in your wallet"),
        (make.rolled_back, "its funds were needed for what you owed"),
    ],
)
def test_so_is_a_buyer(happen, why):
    make.itemdef()
    credit = make.money(ALICE, 300)
    buy_orders.place(buyer=ALICE, itemdefid=HAT, price=100, quantity=3)
    happen(credit)
    assert news(ALICE) == [f"Your buy order for 3 × Hat 100 ended, as {why}."]

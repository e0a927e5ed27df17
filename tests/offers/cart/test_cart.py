"""A cart is bought whole, at no more than was seen, or not at all."""

import time
from datetime import timedelta
from functools import partial

import pytest

from economy.base import clock
from economy.base.errors import Paused, Refusal
from economy.ledger import freezes
from economy.pauses.models import Pause, Scope
from offers import listings, sales
from offers.cart import checkout, contents, filling, updating
from offers.cart.errors import CartFull, NotInCart, TooFewForSale
from offers.models import Offer, Sale
from tests.support import make, races
from tests.support.make import ALICE, BOB, CAROL, DAVE, HAT


def fill(buyer, *stacks, amount=1):
    """Return the checkout of those stacks."""
    for stack in stacks:
        filling.add(buyer=buyer, asset_id=stack.pk, amount=amount)
    return partial(checkout.buy_assets, buyer=buyer, asset_ids=[each.pk for each in stacks])


def cart(buyer=BOB):
    return [(each.listing.asset_id, each.price, each.quantity) for each in contents.lines_of(buyer)]


def reprice(stack, price, amount=None):
    listings.list_assets(seller=stack.owner_id, asset_ids=[stack.pk], price=price, amount=amount)


def test_each_seller_is_paid_and_a_lower_price_is_what_is_charged():
    make.money(BOB, 3600)
    hats, other = make.listed(ALICE, 1000, quantity=3), make.listed(CAROL, 900, 7, quantity=2)
    pay, kept = fill(BOB, hats, other, amount=2), make.listed(DAVE, 5)
    fill(BOB, kept)
    reprice(other, 800)
    make.money(DAVE, 900)
    offer = make.offer(DAVE, other, 700)

    pay()

    assert [make.wallet(each) for each in (BOB, ALICE, CAROL)] == [0, 1900, 1520]
    assert make.holdings(BOB) == [(HAT, 2), (7, 2)]
    assert cart() == [(kept.pk, 5, 1)]
    assert Offer.objects.get(pk=offer.pk).status == Offer.Status.INVALID_ITEM
    with pytest.raises(NotInCart):
        pay()


def relist_changed(stack):
    make.modified(stack.pk, tags=["paint:none"])
    reprice(stack, 100)


@pytest.mark.parametrize(
    ("happen", "code"),
    [
        (lambda stack: reprice(stack, 101), "price_changed"),
        (lambda stack: make.consumed(stack.pk), "not_enough_listed"),
        (lambda stack: make.escrowed(stack.pk, 2), "item_not_available"),
        (relist_changed, "item_not_available"),
        (lambda stack: make.itemdef(7, hidden=True), "item_not_available"),
        (lambda stack: make.money(BOB, -1), "insufficient_balance"),
        (lambda stack: freezes.freeze(steamid=BOB, actor=make.AGENT), "frozen"),
    ],
)
def test_a_fault_in_the_last_line_buys_nothing(happen, code):
    make.money(BOB, 400)
    first, last = make.listed(ALICE, 100, quantity=2), make.listed(CAROL, 100, 7, quantity=2)
    pay = fill(BOB, first, last, amount=2)
    happen(last)

    with pytest.raises(Refusal) as refused:
        pay()

    assert refused.value.code == code
    assert (make.holdings(BOB), len(cart())) == ([], 2)


def test_a_pause_on_one_item_stops_the_whole_cart():
    make.money(BOB, 2000)
    pay = fill(BOB, make.listed(ALICE), make.listed(CAROL, itemdefid=7))
    Pause.objects.create(scope=Scope.MARKET, itemdef_id=7, reason="test", paused_at=clock.now())

    with pytest.raises(Paused):
        pay()

    assert make.holdings(BOB) == []


def test_the_cheapest_are_other_players_and_not_yet_in_the_cart():
    make.listed(BOB, 1)
    dear, cheap = make.listed(ALICE, 30, quantity=2), make.listed(CAROL, 10, quantity=3)
    add = partial(filling.add_cheapest, buyer=BOB, itemdefid=HAT)

    assert (add(count=2), add(count=2)) == (20, 40)
    assert cart() == [(cheap.pk, 10, 3), (dear.pk, 30, 1)]
    with pytest.raises(TooFewForSale, match="Only 1 left"):
        add(count=2)
    reprice(dear, 31)
    red, daves = make.listed(ALICE, 50, tags=["paint:red"]), make.listed(DAVE, 60)
    add(count=1, seller=DAVE)
    add(count=1)
    assert cart()[1:] == [(dear.pk, 30, 1), (daves.pk, 60, 1), (red.pk, 50, 1)]


def test_a_cart_is_bounded_in_size_and_age(monkeypatch):
    monkeypatch.setattr(filling, "MOST_LINES", 2)
    hats = [make.listed(ALICE) for _ in range(4)]
    for count in 3, 4:
        with pytest.raises(CartFull):
            filling.add_cheapest(buyer=BOB, itemdefid=HAT, count=count)
    with clock.at(clock.now() - timedelta(days=31)):
        fill(BOB, hats[0])
    fill(BOB, hats[1])
    with pytest.raises(CartFull):
        fill(BOB, hats[2])

    contents.prune()

    assert cart() == [(hats[1].pk, 1000, 1)]


def test_an_update_swaps_only_plain_items_and_never_costs_more():
    plain, second = make.listed(ALICE, 100), make.listed(ALICE, 100)
    red = make.listed(ALICE, 100, tags=["paint:red"])
    scrubbed = make.listed(ALICE, 100, tags=["paint:red"])
    stack = make.listed(ALICE, 100, quantity=3)
    fill(BOB, red, scrubbed, plain, second)
    fill(BOB, stack, amount=3)
    equal = make.listed(CAROL, 99)
    make.listed(CAROL, 101), make.listed(CAROL, 5, properties={"wear": 1}), make.listed(BOB, 5)
    for each in plain, second, red:
        reprice(each, 500)
    make.modified(scrubbed.pk, tags=[])
    make.consumed(stack.pk)

    updating.update(buyer=BOB)

    assert cart() == [(equal.pk, 99, 1), (stack.pk, 100, 2)]
    assert updating.update(buyer=BOB) == []


def test_of_two_carts_with_the_same_listings_in_opposite_order_one_gets_all(monkeypatch):
    hats = [make.listed(seller, 100) for seller in range(1, 5)]
    for buyer in BOB, CAROL:
        make.money(buyer, 400)
    carts = fill(BOB, *hats), fill(CAROL, *reversed(hats))
    races.meet_before(monkeypatch, sales, "sell", patience=0.2)

    results = races.race(*carts)

    assert [each.code for each in results if isinstance(each, Refusal)] == ["item_not_available"]
    assert sorted(len(make.holdings(each)) for each in (BOB, CAROL)) == [0, 4]
    assert sorted(make.wallet(each) for each in (BOB, CAROL)) == [0, 400]


def test_players_who_buy_from_each_other_at_once_never_deadlock(monkeypatch):
    players = [ALICE, BOB, CAROL, DAVE]
    carts = []
    for turn, buyer in enumerate(players):
        make.money(buyer, 300)
        sellers = players[turn + 1 :] + players[:turn]
        carts.append(fill(buyer, *(make.listed(seller, 100) for seller in sellers)))
    sell = sales.sell
    monkeypatch.setattr(sales, "sell", lambda *a, **k: time.sleep(0.02) or sell(*a, **k))

    results = races.race(*carts)

    assert races.winners(results) == results
    assert [make.wallet(each) for each in players] == [285] * 4


def test_one_cart_paid_twice_at_once_is_bought_once(monkeypatch):
    make.money(BOB, 5000)
    pay = fill(BOB, make.listed(ALICE, quantity=5))
    races.meet_before(monkeypatch, sales, "sell", patience=0.2)

    assert len(races.winners(races.race(pay, pay))) == Sale.objects.count() == 1

"""A hat usually sells for $150, and a card for 10 cents."""

import pytest

from economy.ledger.models import Posting
from offers import book, buy_orders
from offers.models import Offer, Sale
from tests.support import make
from tests.support.make import ALICE, BOB, CAROL, HAT
from tests.support.prices import establish, trade
from tests.support.visitors import Page

CARD, RING = 200, 300
INVENTORY, ITEM = "/my/inventory/", f"/market/{HAT}"
ASKS = "Is this price right?"


@pytest.fixture(autouse=True)
def _prices():
    establish(15_000)


def selling(visitor):
    """The form for the selected items, which comes after each item's own."""
    return [form for form in visitor.open(INVENTORY).forms if form.action.endswith("/list")][-1]


def answer_form(page):
    return next(form for form in page.forms if "confirmed" in form.fields)


def asked(visitor, form, **typed):
    """The question's page. Nothing has happened yet."""
    postings = Posting.objects.count()
    page = visitor.send(form, **typed)
    assert ASKS in page
    assert "Its usual price is $150.00" in page
    assert Posting.objects.count() == postings
    return page


def confirm(visitor, page, **typed):
    return visitor.send(answer_form(page), **typed)


def bid(buyer, price, quantity=1):
    make.money(buyer, price * quantity)
    buy_orders.place(buyer=buyer, itemdefid=HAT, price=price, quantity=quantity)


def test_a_precious_item_among_cheap_ones_is_named_before_it_sells(alice):
    establish(10, CARD)
    chosen = [make.asset(ALICE, item).pk for item in (CARD, HAT, CARD)]
    bid(BOB, 900)
    form = selling(alice)

    page = Page(alice.post(form, asset=chosen, price="0.05"))

    assert (
        "Hat 100 Far too low Its usual price is $150.00. 1 would be sold at once for $9.00" in page
    )
    assert f"Hat {CARD}" not in page
    assert (make.holdings(BOB), book.open_listings().count()) == ([], 0)
    assert page.values("input", "name").count("asset") == 3

    assert "1 item sold at once" in confirm(alice, page, asset=chosen)
    assert (make.holdings(BOB), book.open_listings().count()) == ([(HAT, 1)], 2)
    assert "already sent" in alice.send(form, asset=chosen, price="0.05")


def test_repricing_asks_and_a_usual_price_does_not(alice):
    hat = make.asset(ALICE).pk
    assert "1 item listed at $60.00" in alice.send(selling(alice), asset=hat, price="60")

    page = asked(alice, selling(alice), asset=hat, price="1500")

    assert "Far too high" in page
    assert book.get_listing(hat).price == 6000
    confirm(alice, page)
    assert book.get_listing(hat).price == 150_000


def test_many_small_losses_in_one_form_are_added_up(alice):
    establish(150, CARD)
    establish(150, RING)
    card, ring = (make.asset(ALICE, item).pk for item in (CARD, RING))

    page = alice.send(selling(alice), asset=[card, ring], price="0.01")

    assert all(f"Hat {item} Far too low" in page for item in (CARD, RING))
    assert ASKS not in alice.send(selling(alice), asset=card, price="0.01")


def test_buying_asks(bob):
    make.listed(ALICE, price=3)

    page = asked(bob, bob.open(ITEM).form("/buy"))

    assert "cannot be sold or traded again for 72 hours" in page
    assert "You bought Hat 100 for $0.03" in confirm(bob, page)


def test_offering_and_accepting_ask(alice, bob):
    make.listed(ALICE, price=15_000)
    page = asked(bob, bob.open(ITEM).form("/offer"), price="0")
    assert not Offer.objects.exists()
    confirm(bob, page)

    page = asked(alice, alice.open("/my/offers/").form("/accept"))

    assert Offer.objects.get().status == Offer.Status.ACTIVE
    assert "Sold for $0.00" in confirm(alice, page)


def test_placing_and_changing_a_bid_ask(bob):
    make.money(BOB, 200_000)
    confirm(bob, asked(bob, bob.open(ITEM).form("/order"), price="1", quantity="2"))
    assert buy_orders.get(BOB, HAT).price == 100

    page = asked(bob, bob.open(ITEM).form("/change"), price="500", quantity="2")

    assert "2 would be wanted at $500.00 each" in page
    confirm(bob, page)
    assert buy_orders.get(BOB, HAT).price == 50_000


def test_an_answer_is_good_only_for_what_was_shown(alice):
    hat, other = make.asset(ALICE).pk, make.asset(ALICE).pk
    bid(BOB, 14_000)
    page = asked(alice, selling(alice), asset=hat, price="0.05")
    assert "sold at once for $140.00" in page

    asked(alice, answer_form(page), price="0.04")
    asked(alice, answer_form(page), asset=other)
    for forged in "1", "yes", ":", "a:" + "9" * 5000:
        asked(alice, answer_form(page), confirmed=forged)
    buy_orders.cancel(buyer=BOB, itemdefid=HAT)
    bid(CAROL, 5)
    again = asked(alice, answer_form(page))

    assert "Something has changed" in again
    assert "sold at once for $0.05" in again


def test_an_answer_outlasts_a_drift_of_the_usual_price_but_not_a_leap(alice):
    hats = [make.asset(ALICE).pk for _ in range(2)]
    pages = [asked(alice, selling(alice), asset=hat, price="1") for hat in hats]

    establish(15_500)
    assert "1 item listed" in confirm(alice, pages[0])

    establish(40_000)
    assert "Its usual price is $400.00" in confirm(alice, pages[1])


def test_with_scripts_the_question_goes_into_the_form(alice):
    hat, form = make.asset(ALICE).pk, selling(alice)

    response = alice.post(form, htmx=True, asset=hat, price="1")

    assert (response["X-Error-Code"], Page(response).forms) == ("unusual_price", [])
    [answer] = Page(response).values("button", "value")
    assert "HX-Redirect" in alice.post(form, htmx=True, asset=hat, price="1", confirmed=answer)


def test_nothing_is_asked_with_the_guard_off(bob, settings):
    settings.PRICE_GUARD_FACTOR = None
    make.listed(ALICE, price=3)

    bob.send(bob.open(ITEM).form("/buy"))

    assert Sale.objects.filter(buyer=BOB).exists()


def test_pages_show_the_usual_price(alice):
    trade(1)
    make.asset(ALICE)

    assert "Usual price $150.00 Last sale $0.01" in alice.open(ITEM)
    assert "Suggested: $150.00" in alice.open(INVENTORY)

from django.db import connection
from django.test.utils import CaptureQueriesContext

from offers import listings
from offers.cart import filling
from tests.support import make, marks, prices
from tests.support.make import ALICE, BOB, CAROL, HAT

CART, ITEM = "/my/cart/", f"/market/{HAT}"


def checkout(visitor):
    """A form's repeated field is read from the page as a list."""
    page = visitor.open(CART)
    form = page.form("/checkout")
    form.fields["seen"] = [each["value"] for _, each in page.elements if each.get("name") == "seen"]
    return form


def reprice(stack, price):
    listings.list_assets(seller=stack.owner_id, asset_ids=[stack.pk], price=price)


def test_the_cheapest_few_are_bought_once(bob):
    make.listed(ALICE, 100, quantity=2), make.listed(CAROL, 250), make.listed(CAROL, 900)
    assert "cart" not in bob.open(ITEM).values("a", "id")

    page = bob.send(bob.open(ITEM).form("/cheapest"), quantity="3")

    assert "3 items were added to your cart, for $4.50" in page and "Buy all for $4.50" in page
    assert "cart" in page.values("a", "id")
    form, other_tab = checkout(bob), checkout(bob)
    assert "You bought 3 items for $4.50." in bob.send(form)
    assert "already sent" in bob.send(form)
    assert "Your cart has changed since you opened the page" in bob.send(other_tab)
    assert make.wallet(BOB) == 9550


def test_the_cheapest_are_those_that_the_page_was_filtered_to(bob):
    make.listed(ALICE, 100), make.listed(CAROL, 200, tags=["paint:red"])
    make.listed(ALICE, 300, quantity=2, tags=["paint:red"])

    form = bob.open(ITEM, tag="paint:red", seller=ALICE).form("/cheapest")

    assert "Buy all for $6.00" in bob.send(form, quantity="2")


def test_more_lines_take_no_more_queries(bob):
    for sellers in [ALICE], range(1, 6):
        for seller in sellers:
            stack = make.listed(seller, itemdefid=seller % 97, tags=[f"paint:shade{seller}"])
            filling.add(buyer=BOB, asset_id=stack.pk)
        with CaptureQueriesContext(connection) as queries:
            bob.open(CART)
        assert sum(not each["sql"].startswith("PREPARE") for each in queries) == 7


def test_a_checkout_does_no_more_than_its_page_showed(bob):
    hat = make.listed(ALICE, 500, quantity=9)
    filling.add(buyer=BOB, asset_id=hat.pk)
    reprice(hat, 300)
    form = checkout(bob)
    reprice(hat, 400)
    assert "The price of Hat 100 has risen to $4.00, so nothing was bought." in bob.send(form)

    form = checkout(bob)
    filling.add(buyer=BOB, asset_id=hat.pk, amount=5, may_replace=True)
    filling.add(buyer=BOB, asset_id=make.listed(CAROL).pk)
    assert "You bought 1 item for $4.00." in bob.send(form)
    for damaged in "", "1.2", "1.2.x", f"{2**64}.1.1":
        assert bob.post(form, seen=damaged)["X-Error-Code"] == "invalid_input"


def test_a_risen_price_must_be_accepted(bob):
    hat = make.listed(ALICE, 500)
    filling.add(buyer=BOB, asset_id=hat.pk)
    reprice(hat, 600)

    page = bob.open(CART)

    assert "Risen to $6.00" in page and not page.has_form("/checkout")
    assert "Buy all for $6.00" in bob.send(page.form("/add"))
    make.consumed(hat.pk)
    assert "Your cart is empty" in bob.send(bob.open(CART).form("/update"))


def test_far_off_prices_are_asked_about_though_each_is_slight(bob):
    prices.establish(20)
    for seller, price in (ALICE, 150), (CAROL, 140), (CAROL, 21):
        filling.add(buyer=BOB, asset_id=make.listed(seller, price).pk)

    question = bob.send(checkout(bob))

    assert "bought for $1.50" in question and "bought for $1.40" in question
    assert "bought for $0.21" not in question and make.holdings(BOB) == []
    answer = question.form("/checkout")
    answer.fields["seen"] = checkout(bob).fields["seen"]
    assert "You bought 3 items for $3.11." in bob.send(answer)


def test_the_page_warns_of_each_trade_lock(bob):
    marks.give(BOB, 5000, marks.in_hours(5))
    filling.add(buyer=BOB, asset_id=make.listed(ALICE, 6000).pk)
    assert "not sold or traded" not in bob.open(CART)
    filling.add(buyer=BOB, asset_id=make.listed(CAROL, 6000).pk)
    assert "This spends marked credit" in bob.open(CART)
    marks.charge(ALICE, 1)
    assert "Can be used at once, but not sold or traded until" in bob.open(CART)
    assert "A trade lock applies until" in bob.send(checkout(bob))

"""A page is left open while the market moves. Its forms do no more than it showed."""

import pytest

from economy.inventory import grants
from economy.ledger import actors
from economy.players import api_keys
from offers import book, buy_orders, listings
from offers.models import Offer
from tests.support import make
from tests.support.make import ALICE, BOB, HAT
from tests.support.visitors import Page

INVENTORY, ITEM, ORDERS = "/my/inventory/", f"/market/{HAT}", "/my/buy-orders/"
UNLIST = "/my/inventory/unlist"


def selection(visitor):
    """The form behind "List selected" and "Unlist selected"."""
    forms = visitor.open(INVENTORY).forms
    return next(each for each in forms if "price" in each.fields and "asset" not in each.fields)


def on_sale():
    return list(book.open_listings().order_by("asset").values_list("price", "quantity"))


def list_units(stack, price, amount=None):
    listings.list_assets(seller=ALICE, asset_ids=[stack.pk], price=price, amount=amount)


def bob_buys(stack, amount=1):
    listings.buy(buyer=BOB, asset_id=stack.pk, price=100, amount=amount)


def bob_bids(price, quantity):
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=price, quantity=quantity)


def units_of(steamid):
    return sum(quantity for _, quantity in make.holdings(steamid))


def test_repricing_a_listing_that_has_sold_keeps_the_rest_of_its_stack(alice, bob):
    stack = make.asset(ALICE, quantity=100)
    list_units(stack, 100, 1)
    bob_bids(10, 99)
    selected, dialog = selection(alice), alice.open(INVENTORY).form("/list")
    bob_buys(stack)
    for form in selected, dialog:
        page = alice.send(form, asset=stack.pk, price="0.10")
        assert "your listing of Hat 100 has sold or ended. Nothing more is listed." in page
    assert (units_of(ALICE), on_sale()) == (99, [])


@pytest.mark.parametrize(
    ("typed", "left"), [("10", [(90, 2)]), ("12", [(90, 4)]), ("8", []), ("5", [])]
)
def test_units_that_sold_meanwhile_count_toward_the_quantity(alice, bob, typed, left):
    stack = make.asset(ALICE, quantity=100)
    list_units(stack, 100, 10)
    form = alice.open(INVENTORY).form("/list")
    bob_buys(stack, 8)
    assert "8 of the Hat 100 that you listed sold" in alice.send(form, price="0.9", quantity=typed)
    assert on_sale() == left


def test_each_selected_stack_is_listed_only_as_it_was_shown(alice):
    make.itemdef(1, auto_stack=True)
    grown, shrunk, gone, altered, same = (make.asset(ALICE, n, quantity=5) for n in range(1, 6))
    form = selection(alice)
    grants.grant(steamid=ALICE, items=[(1, 95)], actor=actors.GAME_SERVER)
    make.consumed(shrunk.pk, 2)
    make.consumed(gone.pk, 5)
    make.modified(altered.pk, tags=["quality:unusual"])
    page = alice.send(form, asset=[a.pk for a in (grown, shrunk, gone, altered, same)], price="1")
    assert (
        "your stack of Hat 1 has grown by 95; your stack of Hat 2 has shrunk by 2; Hat 3 has left "
        "your inventory; the tags or properties of Hat 4 have changed. 13 items listed"
    ) in page
    assert on_sale() == [(100, 5), (100, 3), (100, 5)]


@pytest.mark.parametrize("was_listed", [False, True])
def test_what_was_set_in_another_tab_stands(alice, was_listed):
    stack = make.listed(ALICE, 100, quantity=5) if was_listed else make.asset(ALICE, quantity=5)
    form = alice.open(INVENTORY).form("/list")
    list_units(stack, 5000, 2)
    assert "which stays as it is" in alice.send(form, price="1")
    assert on_sale() == [(5000, 2)]


def test_unlisting_ends_what_is_left_of_the_listing_shown_and_no_other(alice, bob):
    stack = make.listed(ALICE, 100, quantity=5)
    forms = [alice.open(ITEM).form("/unlist"), alice.open(INVENTORY).form("/unlist")]
    selected = selection(alice)
    bob_buys(stack, 2)
    assert "2 of the Hat 100 that you listed sold" in alice.send(forms[0])
    assert "has sold or ended. There was nothing to unlist." in alice.send(forms[1])
    list_units(stack, 700)
    assert "a new listing of Hat 100" in alice.send(selected, action=UNLIST, asset=stack.pk)
    assert on_sale() == [(700, 3)]


@pytest.mark.parametrize("address", [ITEM, ORDERS])
@pytest.mark.parametrize(("typed", "in_all"), [("10", 10), ("12", 12), ("5", 8)])
def test_fills_count_toward_a_changed_buy_order(bob, address, typed, in_all):
    make.listed(ALICE, 200, quantity=50)
    bob_bids(100, 10)
    form = bob.open(address).form("/change")
    make.listed(ALICE, 100, quantity=8)
    assert "your buy order has bought 8 items" in bob.send(form, price="2", quantity=typed)
    assert (units_of(BOB), buy_orders.find(BOB, HAT)) == (in_all, None)
    assert make.wallet(BOB) == 10_000 - 800 - 200 * (in_all - 8)


def test_a_change_that_is_edited_and_sent_again_buys_no_more(bob):
    make.listed(ALICE, 200, quantity=8)
    make.listed(ALICE, 300, quantity=50)
    bob_bids(100, 10)
    form = bob.open(ITEM).form("/change")
    bob.send(form, price="2")
    assert bob.post(form, price="3")["X-Error-Code"] == "buy_order_changed"
    assert units_of(BOB) == 8


def test_an_old_orders_forms_leave_a_newer_one_alone(bob):
    make.itemdef()
    bob_bids(100, 10)
    first, second = bob.open(ITEM), bob.open(ORDERS)
    make.listed(ALICE, 100, quantity=3)
    assert "has bought 3 items. Your buy order is cancelled" in bob.send(first.form("/cancel"))
    bob_bids(50, 1)
    for ending in "/change", "/cancel":
        assert "your newer one still stands" in bob.send(second.form(ending))
    assert buy_orders.get(BOB, HAT).price == 50


def test_an_item_that_was_drained_and_listed_again_is_not_bought_or_offered_on(bob):
    wand = make.listed(ALICE, 5000, properties={"charges": 100})
    page = bob.open(ITEM)
    make.modified(wand.pk, properties={"charges": 0})
    list_units(wand, 5000)
    for ending in "/buy", "/offer":
        refusal = Page(bob.post(page.form(ending), htmx=True, price="50")).text
        assert refusal == "That listing has ended, and the item may have changed since. Reload"
    assert (make.wallet(BOB), Offer.objects.count()) == (10_000, 0)


def test_an_offer_is_not_accepted_for_less_than_was_shown(alice, bob):
    hat = make.listed(ALICE, 1000)
    make.offer(BOB, hat, 900)
    form = alice.open("/my/offers/").form("/accept")
    list_units(hat, 100)
    page = alice.send(form)
    assert "Your listing has dropped to $1.00" in page and units_of(ALICE) == 1
    assert "Sold for $1.00" in alice.send(page.form("/accept"))


def test_a_key_that_was_revoked_elsewhere_says_so(alice):
    api_keys.issue_key(steamid=ALICE)
    form = alice.open("/my/api-keys/").form("/revoke")
    api_keys.revoke_all_keys(steamid=ALICE)
    assert "That key is already revoked." in alice.send(form)


@pytest.mark.parametrize("text", ["", "1.2", "a.b.c", "-1.1.x", "1.2.3.4", f"{10**30}.1.x"])
def test_a_damaged_field_is_refused(alice, text):
    stack = make.asset(ALICE)
    form = alice.open(INVENTORY).form("/list")
    assert "This form is damaged" in alice.send(form, price="1", **{f"shown-{stack.pk}": text})
    assert on_sale() == []

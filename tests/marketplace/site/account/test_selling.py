"""The grouped inventory, its worth, and pricing many items at once."""

from economy.inventory import stacks
from economy.ledger import actors
from offers import book, buy_orders, listings
from tests.support import make, prices, store
from tests.support.make import ALICE, BOB, HAT

INVENTORY, PREVIEW = "/my/inventory/", "/my/inventory/prices/"


def on_sale():
    own = book.open_listings().filter(seller=ALICE).order_by("asset")
    return list(own.values_list("itemdef", "price", "quantity"))


def cards(page):
    return [each.group.held for each in page.response.context["stacks"]]


def confirm(visitor, page, **typed):
    """A `Form` keeps one value of each name, and this one has an `asset` in each row."""
    rows = [each["value"] for _, each in page.elements if each.get("name") == "asset"]
    return visitor.send(page.form("/apply"), asset=rows, **typed)


def test_duplicates_are_one_card_and_are_sold_by_the_unit(alice):
    for quantity in 1, 2, 4:
        make.asset(ALICE, quantity=quantity)
    page = alice.open(INVENTORY)
    assert cards(page) == [7]
    assert "holds only 4" in alice.send(page.form("/list"), price="5", quantity="8")

    page = alice.send(page.form("/list"), price="5", quantity="3")
    assert (on_sale(), cards(page)) == ([(HAT, 500, 1), (HAT, 500, 2)], [4, 3])

    page = alice.send(alice.open(INVENTORY, show="listed").form("/list"), price="6")
    assert on_sale() == [(HAT, 600, 1), (HAT, 600, 2)]
    make.asset(ALICE, tags=["paint:red"]), make.asset(ALICE, properties={"kills": 1})
    assert cards(alice.send(page.form("/unlist"))) == []
    assert cards(alice.open(INVENTORY)) == [1, 1, 7]


def test_a_duplicate_that_came_after_the_page_is_not_listed(alice):
    used, _ = make.asset(ALICE), make.asset(ALICE)
    form = alice.open(INVENTORY).form("/list")
    make.consumed(used.pk), make.asset(ALICE)
    assert "has left your inventory. 1 item listed" in alice.send(form, price="5", quantity="2")


def test_it_shows_the_worth_and_what_was_paid(alice, steam):
    store.stock_shelves()
    store.finalize(store.approved(steam, ALICE, HAT))
    make.money(ALICE, 1000)
    bought = make.sale(BOB, ALICE, make.asset(BOB, 1, 3).pk, price=200, amount=3)
    stacks.split(steamid=ALICE, asset_id=bought.asset_id, quantity=1, actor=actors.GAME_SERVER)
    make.asset(ALICE, 2, quantity=2)
    prices.establish(1000, itemdefid=2)

    page = alice.open(INVENTORY)

    assert "Worth at usual prices $20.00 and 4 items with no usual price" in page
    assert "Bought 3 for $2.00 each" in page and "Bought for $6.00" in page
    assert page.text.count("Bought") == 2


def test_shortcuts_look_only_at_other_players(alice, bob):
    make.money(ALICE, 1000)
    make.listed(ALICE, 500), make.asset(ALICE)
    buy_orders.place(buyer=ALICE, itemdefid=HAT, price=400, quantity=1)
    assert alice.open(INVENTORY).values("button", "data-price") == []

    make.listed(BOB, 900)
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=300, quantity=1)
    page = alice.open(INVENTORY, show="unlisted")
    assert page.values("button", "data-price")[1:] == ["8.99", "3.00"]


def test_each_item_is_priced_against_its_own_market_after_a_preview(alice, bob):
    red = ["paint:red"]
    own = [make.listed(ALICE, 100), make.asset(ALICE, tags=red), make.asset(ALICE, 2, 3)]
    own.append(make.asset(ALICE, 3))
    make.listed(BOB, 500), make.listed(BOB, 2000, tags=red), make.listed(BOB, 300, 2)
    selection = [each for each in alice.open(INVENTORY).forms if each.action.endswith("/list")][-1]
    ids = [each.pk for each in own]
    assert alice.send(selection, action="/my/inventory/choose", asset=ids).has_form("/apply")

    page = alice.open(PREVIEW, stack=ids, rule="undercut")
    assert "No price to go by" in page and "$32.30" in page  # 4.75 + 19.00 + 3 x 2.85
    assert on_sale() == [(HAT, 100, 1)]
    assert "Hat 2: Type a price" in confirm(alice, page, **{f"price-{ids[2]}": "x"})

    listings.buy(buyer=BOB, asset_id=ids[0], price=100)
    page = confirm(alice, page)
    assert "has left your inventory. 4 items listed" in page
    assert on_sale() == [(HAT, 1999, 1), (2, 299, 3)]


def test_matching_bids_sells_to_each_items_bidder(alice, bob):
    ids = [make.asset(ALICE, item).pk for item in (1, 2)]
    make.money(ALICE + 77, 300)
    buy_orders.place(buyer=BOB, itemdefid=1, price=1000, quantity=1)
    buy_orders.place(buyer=ALICE + 77, itemdefid=2, price=300, quantity=1)
    page = confirm(alice, alice.open(PREVIEW, stack=ids, rule="bid"))
    assert "2 items sold at once: you received $12.35." in page


def test_a_bait_listing_is_not_followed_and_typing_its_price_is_questioned(alice):
    hat = make.asset(ALICE)
    prices.establish(1000)
    theirs = make.listed(BOB, 2)
    page = alice.open(PREVIEW, stack=[hat.pk, theirs.pk], rule="undercut")
    assert "$0.01 is far from the usual price" in page and "1 of your choices is left out" in page
    assert "Give at least one item a price" in confirm(alice, page)

    question = confirm(alice, page, **{f"price-{hat.pk}": "0.01"})
    assert "Is this price right?" in question and on_sale() == []
    alice.send(question.form("/apply"))
    assert on_sale() == [(HAT, 1, 1)]
    assert "Nothing to price" in alice.open(PREVIEW, stack="x", rule="y")

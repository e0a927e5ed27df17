"""Choosing among an item's copies, and bidding for certain ones."""

import pytest

from offers import buy_orders
from tests.support import make
from tests.support.make import ALICE, BOB, CAROL, HAT

ITEM = f"/market/{HAT}"


@pytest.fixture
def hats():
    make.itemdef(tags="slot:head")
    make.listed(ALICE, 100, properties={"wear": "low", "_seed": 3})
    make.listed(ALICE, 200, tags=["paint:red"], properties={"wear": 10, "_seed": 2})
    make.listed(CAROL, 300, tags=["paint:blue"], properties={"wear": 0.5, "_seed": 1})
    make.listed(CAROL, 400, tags=["glow:yes", "paint:red"], properties={"wear": 9})


def test_listings_are_chosen_by_tag_and_seller_and_sorted_by_a_number(hats, stranger):
    def prices(**query):
        return [row.listing.price for row in stranger.open(ITEM, **query).response.context["rows"]]

    assert prices(tag="paint:red") == [200, 400]
    assert prices(tag=["paint:red", "paint:blue", ""]) == [200, 300, 400]
    assert prices(tag=["paint:red", "glow:yes"]) == [400]
    assert prices(seller=CAROL, tag="slot:head") == [300, 400]
    assert prices(sort="wear") == [300, 400, 200, 100]
    assert prices(sort="-wear") == [200, 400, 300, 100]
    assert prices(sort="_seed", seller="x") == prices(sort="\0") == [100, 200, 300, 400]
    assert "No listing matches" in stranger.open(ITEM, tag="paint:\0")
    assert stranger.open(ITEM).values("option", "value") == [
        *("", "glow:yes", "", "paint:blue", "paint:red", "", "wear", "-wear")
    ]


def test_the_api_chooses_as_the_site_does(hats, client):
    def prices(**query):
        content = client.get(f"/item/listing/{HAT}", query).json()["content"]
        assert content["count"] == len(content["values"])
        return [row["price"] for row in content["values"]]

    assert prices(tags="paint:red", sort="wear") == [400, 200]
    assert prices(sort="_seed") == [100, 200, 300, 400]


def test_a_narrowed_list_does_not_offer_the_cheapest_of_all(hats, bob):
    assert "ListingsBuy several" in bob.open(ITEM)
    assert "ListingsShow all listings Filter" in bob.open(ITEM, tag="paint:red")


def test_copies_that_are_all_alike_bring_no_menus(bob):
    make.listed(ALICE)

    assert bob.open(ITEM).values("select", "name") == []


def test_a_buy_order_requires_the_tags_chosen_in_its_form(hats, bob):
    page = bob.send(bob.open(ITEM).form("/order"), price="3", quantity="2", tag=["", "paint:blue"])

    assert make.wallet(BOB) == 10_000 - 300 - 300  # the blue one, and one more held
    assert "$3.00 Paint: Blue 1" in page
    assert "It buys only copies with Paint: Blue." in page
    own = bob.open("/my/buy-orders/")
    assert "Paint: Blue" in own
    bob.send(own.form("/order/change"), price="2.50", quantity="1")  # a form with no menus
    assert buy_orders.get(BOB, HAT).tags == ["paint:blue"]
    bob.send(bob.open(ITEM).form("/order/change"), price="0.50", quantity="1", tag="")
    assert buy_orders.get(BOB, HAT).tags == []


def test_a_tagged_bid_shows_only_where_it_applies(hats, bob, client):
    for buyer, price, tag in (ALICE, 150, "paint:blue"), (CAROL, 9000, "visit:scam.example"):
        make.money(buyer, price)
        buy_orders.place(buyer=buyer, itemdefid=HAT, price=price, quantity=1, tags=[tag])
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=50, quantity=1, tags=["paint:blue"])

    page = bob.open(ITEM)

    assert page.text.count("Least you can offer") == 1
    assert "Least you can offer $1.50" in page
    assert "scam" not in page.html
    assert "Outbid at $1.50" in bob.open("/my/buy-orders/")
    tiers = client.get(f"/item/buyorderList/{HAT}", {"tags": "paint:blue"}).json()["content"]
    assert tiers["informations"]["0"] == {"count": 1, "price": 150}

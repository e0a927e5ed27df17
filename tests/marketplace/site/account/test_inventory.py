from datetime import UTC, datetime, timedelta

from django.db import connection

from economy.base import clock
from offers import book, buy_orders
from tests.support import make
from tests.support.make import ALICE, BOB, HAT
from tests.support.visitors import Visitor

INVENTORY = "/my/inventory/"


def on_sale():
    return list(book.open_listings().order_by("asset").values_list("price", "quantity"))


def shown(page):
    return [stack.asset.pk for stack in page.response.context["stacks"]]


def test_a_stack_is_listed_repriced_and_unlisted(alice):
    make.asset(ALICE, quantity=5)
    page = alice.send(alice.open(INVENTORY).form("/list"), price="$1,250.00", quantity="2")
    assert "2 items listed at $1,250.00 each. After the fee you receive $1,187.50 each." in page
    page = alice.send(page.form("/list"), price="12")
    assert on_sale() == [(1200, 2)]
    assert "2 listed · you get $11.40" in page
    alice.send(page.form("/unlist"))
    assert on_sale() == []


def test_many_are_listed_and_unlisted_at_once(alice):
    chosen = [make.asset(ALICE, itemdefid, quantity=itemdefid).pk for itemdefid in (1, 2)]
    make.asset(ALICE)
    form = next(
        each
        for each in alice.open(INVENTORY).forms
        if set(each.fields) & {"price", "asset"} == {"price"}
    )
    assert "Select at least one item." in alice.send(form, price="3")
    assert "3 items listed" in alice.send(form, asset=chosen, price="3")
    assert on_sale() == [(300, 1), (300, 2)]
    alice.send(form, action="/my/inventory/unlist", asset=chosen)
    assert on_sale() == []


def test_an_ambiguous_price_lists_nothing(alice):
    make.asset(ALICE)
    page = alice.send(alice.open(INVENTORY).form("/list"), price="1,250")
    assert "1,250 can be read in two ways. Type 1250 or 1.25." in page
    assert on_sale() == []


def test_a_listing_that_meets_a_bid_says_what_it_earned(alice, bob):
    make.asset(ALICE, quantity=3)
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=1000, quantity=2)
    page = alice.send(alice.open(INVENTORY).form("/list"), price="8")
    assert "2 items sold at once: you received $19.00. 1 item listed at $8.00." in page


def test_what_cannot_be_listed_says_why_and_until_when(alice):
    make.itemdef(1, tradable=False)
    make.asset(ALICE, 1)
    make.asset(ALICE, tradable_after=datetime(2099, 3, 4, 5, 6, tzinfo=UTC))
    make.asset(ALICE, settles_at=clock.now() + timedelta(minutes=5))
    page = alice.open(INVENTORY)
    assert "Not tradable" in page
    assert "Trade-locked until 4 Mar 2099, 05:06 UTC" in page
    assert "Just traded on Steam" in page
    assert "asset" not in page.values("input", "name")


def test_views_and_search_narrow_it_and_the_games_own_items_are_left_out(alice):
    make.itemdef(1, game_only=True)
    make.asset(ALICE, 1)
    make.asset(BOB)
    listed, locked = (
        make.listed(ALICE).pk,
        make.asset(ALICE, 2, tradable_after=clock.now() + timedelta(1)).pk,
    )
    assert shown(alice.open(INVENTORY)) == [locked, listed]
    assert shown(alice.open(INVENTORY, show="listed")) == [listed]
    assert shown(alice.open(INVENTORY, show="unlisted")) == [locked]
    assert shown(alice.open(INVENTORY, show="locked")) == [locked]
    assert shown(alice.open(INVENTORY, q="hat 100")) == [listed]


def test_another_players_item_cannot_be_listed_or_unlisted(alice):
    make.asset(ALICE)
    theirs = make.listed(BOB, 500).pk
    form = alice.open(INVENTORY).form("/list")
    for action in ("/my/inventory/list", "/my/inventory/unlist"):
        page = alice.send(form, action=action, asset=theirs, price="1")
        assert "That item is no longer in your inventory." in page
    assert on_sale() == [(500, 1)]


def test_undercutting_is_offered_only_where_someone_is_cheaper(alice):
    make.listed(ALICE, 500)
    assert alice.open(INVENTORY).values("button", "data-price") == []  # her own is no guide
    make.listed(BOB, 400)
    assert alice.open(INVENTORY).values("button", "data-price") == ["4.00", "3.99"]


def test_ids_past_the_reach_of_a_float_stay_exact(bob):
    steamid, asset_id = 76561198000008155, 9007199254740993
    seller = Visitor(steamid)
    with connection.cursor() as cursor:
        cursor.execute(f"ALTER SEQUENCE ledger_asset_id RESTART WITH {asset_id}")
        make.asset(steamid)
        cursor.execute("ALTER SEQUENCE ledger_asset_id RESTART")
    page = seller.open(INVENTORY)
    assert str(steamid) in page
    seller.send(page.form("/list"), price="1")
    assert "You bought" in bob.send(bob.open(f"/market/{HAT}").form(f"/{asset_id}/buy"))


def test_a_retired_item_has_no_way_to_be_sold_or_bid_on(bob):
    make.listed(BOB)
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=5, quantity=1)
    make.itemdef(hidden=True)
    held, orders = bob.open(INVENTORY), bob.open("/my/buy-orders/")
    assert "Off the market" in held and "Off the market" in orders
    assert held.values("button", "popovertarget") == orders.values("button", "popovertarget") == []
    assert shown(bob.open(INVENTORY, show="listed")) == []
    assert "No open buy orders" in bob.send(orders.form("/cancel"))

"""Round trips, the check of the token included. BEGIN and COMMIT are not counted."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from economy.inventory import trades
from economy.inventory.trade_requests import TradeRequest
from offers import buy_orders
from offers.api.urls import ROUTES
from offers.cart import filling
from tests.support import make
from tests.support.make import ALICE, BOB, HAT


def queries(call, *args, **kwargs):
    with CaptureQueriesContext(connection) as captured:
        assert call(*args, **kwargs).status_code == 200
    return sum(query["sql"] not in ("BEGIN", "COMMIT") for query in captured)


def trade(itemdefid):
    """Add a row of every kind for Alice, and one to the hat's book."""
    make.sale(ALICE, BOB, make.asset(ALICE, itemdefid).pk, price=10)
    make.sale(BOB, ALICE, make.asset(BOB, itemdefid).pk, price=5)
    make.offer(ALICE, make.listed(BOB, itemdefid=itemdefid), price=0)
    buy_orders.place(buyer=ALICE, itemdefid=itemdefid, price=1, quantity=1)
    make.listed(itemdefid)
    filling.add_cheapest(buyer=ALICE, itemdefid=itemdefid, count=1)
    trades.set_unowned(TradeRequest(ALICE, 2, make.asset(ALICE).pk, 0, 1, 101, itemdefid))
    return make.offer(BOB, make.listed(ALICE, itemdefid=itemdefid)).listing_id


def test_the_busy_routes(alice, bob):
    hats = [make.listed(ALICE) for _ in range(2)]
    offer = make.offer(BOB, hats[0])
    alice.read("/offers/received")

    assert queries(alice.get, "/offers/received") == 2
    assert queries(bob.get, "/offers/my") == 2
    assert queries(bob.get, "/user/balance") == 2
    assert queries(alice.post, "/offers/accept", id=offer.pk) == 3
    assert queries(bob.post, "/offers/create", id=hats[1].pk, price=900) == 9
    assert queries(bob.post, "/item/buy", id=hats[1].pk, price=1000) == 5


def test_no_read_takes_more_queries_for_more_rows(alice, bob):
    listing_id = trade(HAT)

    def counts(*itemdefids):
        query = {"items": ",".join(map(str, itemdefids))}
        return {
            route.name: queries(
                alice.get, route.name.format(item=HAT, backpackid=listing_id, userid=BOB), **query
            )
            for route in ROUTES
            if route.method == "get" and route.name != "/user/disconnect"
        }

    few = counts(HAT)
    for itemdefid in range(1, 6):
        trade(itemdefid)

    assert counts(HAT, *range(1, 6)) == few


def test_listing_and_unlisting_many_assets_takes_no_more_queries_than_one(alice):
    def counts(assets):
        ids = [make.asset(ALICE, itemdefid).pk for itemdefid in range(1, assets + 1)]
        prices = [queries(alice.post, "/inventory/price", ids=ids, price=each) for each in (5, 6)]
        return prices, queries(alice.post, "/inventory/unlist", ids=ids)

    assert counts(12) == counts(1)


def test_accepting_takes_no_more_queries_for_more_rivals(alice):
    hat = make.listed(ALICE)
    offers = [make.offer(buyer, hat, price=0) for buyer in range(1, 13)]

    assert queries(alice.post, "/offers/accept", id=offers[0].pk) == 3

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from economy.base import clock
from offers import buy_orders, haggling, listings
from offers.counters import service as counters
from offers.feed import feeds
from tests.support import make
from tests.support.bots import Bot, content, refusal
from tests.support.make import ALICE, BOB, CAROL, HAT


class Follower:
    def __init__(self, steamid=None):
        self.client = Bot(steamid).client if steamid else Client()
        self.path = "/feed/my" if steamid else "/feed/market"
        first = content(self.client.get(self.path))
        assert first["events"] == []
        self.cursor = first["cursor"]

    def news(self):
        page = content(self.client.get(self.path, {"after": self.cursor}))
        self.cursor = page["cursor"]
        assert all(abs(each["ts"] - clock.now().timestamp()) < 60 for each in page["events"])
        return [(each["event"], each["data"]) for each in page["events"]]


def test_the_life_of_a_listing():
    make.money(BOB, 800)
    market = Follower()
    stack = make.listed(ALICE, price=1000, quantity=3)
    listings.list_assets(seller=ALICE, asset_ids=[stack.pk], price=1000)
    listings.list_assets(seller=ALICE, asset_ids=[stack.pk], price=800)
    sale = listings.buy(buyer=BOB, asset_id=stack.pk, price=800)
    make.consumed(stack.pk, 2)

    pk = stack.listings.get().pk
    listing = {"id": pk, "assetId": str(stack.pk), "itemId": HAT}
    assert market.news() == [
        ("listing_added", listing | {"price": 1000, "amount": 3}),
        ("price_changed", listing | {"oldPrice": 1000, "newPrice": 800}),
        ("item_sold", listing | {"id": sale.sale_id, "listingId": pk, "price": 800, "amount": 1}),
        ("listing_updated", listing | {"oldAmount": 3, "newAmount": 2}),
        ("listing_removed", listing),
    ]
    assert market.news() == []


def test_the_life_of_a_buy_order():
    make.itemdef()
    make.money(BOB, 5000)
    market = Follower()
    placed = buy_orders.place(buyer=BOB, itemdefid=HAT, price=500, quantity=5)
    buy_orders.update(buyer=BOB, itemdefid=HAT, price=600, quantity=3)
    buy_orders.cancel(buyer=BOB, itemdefid=HAT)

    order = {"id": placed.order.pk, "itemId": HAT}
    change = {"oldPrice": 500, "newPrice": 600, "oldAmount": 5, "newAmount": 3}
    assert market.news() == [
        ("buyorder_added", order | {"price": 500, "amount": 5}),
        ("buyorder_updated", order | change),
        ("buyorder_removed", order | {"oldPrice": 600}),
    ]


def test_both_sides_hear_of_a_counter_offer_and_its_end():
    offer = make.offer(BOB, make.listed(ALICE), 0)
    followers = Follower(ALICE), Follower(BOB)
    counters.counter_offer(seller=ALICE, offer_id=offer.pk, price=900)
    counters.withdraw_counter(seller=ALICE, offer_id=offer.pk)
    for follower in followers:
        assert [(name, data["price"], data["status"]) for name, data in follower.news()] == [
            ("offer_ended", 0, 2),
            ("counter_added", 900, 0),
            ("counter_ended", 900, 3),
        ]


def test_each_player_hears_their_own_side_of_a_haggle():
    make.money(BOB, 1000)
    stack = make.listed(ALICE)
    seller, buyer, stranger, market = Follower(ALICE), Follower(BOB), Follower(CAROL), Follower()
    haggling.decline_offer(seller=ALICE, offer_id=make.offer(BOB, stack, 500).pk)
    sale = haggling.accept_offer(seller=ALICE, offer_id=make.offer(BOB, stack, 900).pk)

    sold, bought = seller.news(), buyer.news()
    for news in sold, bought:
        offers = [(name, data["price"], data["status"]) for name, data in news if "offer" in name]
        assert offers == [
            *(("offer_added", 500, 0), ("offer_ended", 500, 2)),
            *(("offer_added", 900, 0), ("offer_ended", 900, 1)),
        ]
    assert dict(sold)["item_sold"]["fee"] == 45
    assert dict(sold)["balance_changed"]["change"] == 855
    assert dict(bought)["item_bought"]["id"] == sale.sale_id
    assert dict(bought)["balance_changed"]["change"] == -900
    assert dict(bought)["inventory_changed"]["items"] == [
        {"assetId": str(sale.asset_id), "itemId": HAT, "change": 1}
    ]
    assert stranger.news() == []
    public = market.news()
    assert [name for name, _ in public] == ["item_sold", "listing_removed"]
    assert str(ALICE) not in str(public) and str(BOB) not in str(public)


def test_a_long_feed_comes_in_pages_that_cost_the_same(monkeypatch):
    monkeypatch.setattr(feeds, "EVENTS_PER_CALL", 4)
    follower = Follower(ALICE)
    for cents in range(1, 6):
        make.money(ALICE, cents)
        make.money(BOB, 100)
    pages, costs = [], []
    for _ in range(2):
        with CaptureQueriesContext(connection) as queries:
            pages.append([data["change"] for _, data in follower.news()])
        costs.append(len(queries))
    assert pages == [[1, 2, 3, 4], [5]]
    assert costs[0] == costs[1]


@pytest.mark.parametrize(
    ("after", "code"),
    [("12345", "cursor_expired"), ("soon", "invalid_input"), ("9" * 20, "invalid_input")],
)
def test_a_bad_cursor_is_refused(client, after, code):
    response = client.get("/feed/market", {"after": after})
    assert refusal(response)
    assert response["X-Error-Code"] == code


def test_a_players_feed_needs_a_token(client):
    assert refusal(client.get("/feed/my"), 401)
    assert refusal(client.get("/feed/theirs"), 404)

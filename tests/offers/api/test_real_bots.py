"""What the open-source Mannco.store clients call, beyond offers, listings and the cart."""

from datetime import timedelta

from django.test import Client

from economy.base import clock
from economy.inventory import trades
from economy.inventory.trade_requests import ROLLBACK, TradeRequest
from offers import listings
from offers.models import Listing
from tests.support import make
from tests.support.bots import Bot, content, refusal
from tests.support.make import ALICE, BOB, CAROL, HAT

COMMIT = 101


def send(owner, asset_id, reference, action=COMMIT):
    return trades.set_unowned(TradeRequest(owner, 2, asset_id, 0, 1, action, reference)).asset_id


def deliver(owner, asset_id, reference, action=COMMIT):
    return trades.set_owned(TradeRequest(owner, 2, asset_id, 0, 1, action, reference)).asset_id


def told(bot, which="all"):
    rows = bot.read(f"/trades/{which}")["trades"]
    return [
        (row["offerid"], row["status"], row["items_send"], row["items_received"]) for row in rows
    ]


def test_a_steam_trade_is_followed_from_pending_to_its_end(alice, bob):
    hat, cap, other = make.asset(ALICE).pk, make.asset(ALICE).pk, make.asset(BOB).pk
    reference = 2**64 - 1
    escrowed = send(ALICE, hat, reference), send(BOB, other, reference)
    assert told(alice) == told(alice, "active") == [(str(reference), 0, str(hat), "")]
    assert alice.read("/user/notifications")["tradesCount"] == 1

    bobs, alices = deliver(BOB, escrowed[0], reference), deliver(ALICE, escrowed[1], reference)
    deliver(ALICE, send(ALICE, cap, 7), 7, ROLLBACK)

    assert told(alice) == [("7", -1, str(cap), ""), (str(reference), 3, str(hat), str(alices))]
    assert told(bob) == [(str(reference), 3, str(other), str(bobs))]
    assert told(alice, "active") == told(Bot(CAROL)) == []
    deliver(ALICE, send(BOB, bobs, reference, ROLLBACK), reference, ROLLBACK)
    assert told(alice)[1][1] == told(bob)[0][1] == -12
    [row] = bob.read("/trades/all")["trades"]
    assert abs(int(row["timestamp"]) / 1000 - clock.now().timestamp()) < 60


def test_the_price_list_is_a_bare_array_that_is_not_to_be_polled(alice, settings):
    settings.API_RATE_LIMIT = 600, 60
    make.listed(ALICE, 300), make.listed(BOB, 250, quantity=2)
    make.itemdef(7), make.itemdef(8, hidden=True)

    def rows(**query):
        found = alice.get("/item/prices", **query).json()
        return [(row["item_id"], row["price"], row["assetcount"]) for row in found]

    assert rows() == rows(game=480, outofstock=0) == [(HAT, 250, 3)]
    assert rows(outofstock=1) == [(7, 0, 0), (HAT, 250, 3)]
    assert rows(game=440) == []
    assert [alice.get("/item/prices").status_code for _ in range(7)] == [200] * 6 + [429]


def test_disconnecting_ends_the_tokens_of_that_key_alone(alice):
    other = Bot(ALICE)

    assert alice.read("/user/disconnect") == {"disconnect": True}

    refusal(alice.get("/user/balance"), 401)
    other.read("/user/balance")
    token = content(Client().post("/user/login", {"apiKey": alice.key}))["jwt"]
    content(Client().get("/user/balance", headers={"Authorization": f"Bearer {token}"}))


def test_counting_notifications_reads_none(alice, bob):
    make.sale(ALICE, BOB, make.asset(ALICE).pk)
    make.offer(BOB, make.listed(ALICE))

    unread = {"alertCount": 2, "messagesCount": 0, "offersCount": 1, "tradesCount": 0}
    assert alice.read("/user/notifications") == alice.read("/user/notifications") == unread


def test_only_a_seller_has_a_store(client, bob):
    make.listed(ALICE)

    assert content(client.get(f"/user/store/{ALICE}"))["steamId"] == str(ALICE)
    assert {refusal(client.get(f"/user/store/{each}")) for each in (BOB, 5)} == {"Store not found"}


def test_earnings_leave_out_purchases_and_reversed_sales(alice, bob):
    long_ago = clock.now() - timedelta(days=40)
    with clock.at(long_ago):
        listings.buy(buyer=BOB, asset_id=make.listed(ALICE, 100).pk, price=100)
    listings.buy(buyer=BOB, asset_id=make.listed(ALICE, quantity=2).pk, price=1000, amount=2)
    make.rolled_back(listings.buy(buyer=BOB, asset_id=make.listed(ALICE).pk, price=1000).sale_id)

    recent = {"sales": 1, "count": 2, "total": 2000, "fees": 100, "net": 1900}
    everything = {"sales": 2, "count": 3, "total": 2100, "fees": 105, "net": 1995}
    assert alice.read("/user/getSalesInfos") == everything
    assert alice.read("/user/getSalesInfos", period="1M") == recent
    assert set(bob.read("/user/getSalesInfos").values()) == {0}
    old, new = alice.read("/user/getSalesChartInfos", period="3M", chart=1)["values"]
    assert (old["date"], old["net"]) == (str(long_ago.date()), 95)
    assert new == recent | {"date": str(clock.now().date())}


def test_history_rows_name_the_asset_as_that_player_held_it(alice, bob):
    hat = make.listed(ALICE)
    bought = bob.do("/item/buy", id=hat.pk, price=1000)["assetId"]

    def ids(bot, history):
        return [row["assetid"] for row in bot.read(f"/user/get{history}History")["values"]]

    assert ids(alice, "Sales") == ids(alice, "Transaction") == [str(hat.pk)]
    assert (ids(bob, "Purchase"), ids(bob, "Balance")) == ([bought], [bought, ""])


def test_repricing_can_skip_what_has_sold(alice, bob):
    sold, left, part = make.listed(ALICE), make.listed(ALICE), make.asset(ALICE, quantity=5)
    alice.do("/inventory/price", ids=part.pk, price=1000, amount=1)
    for each in sold, part:
        bob.do("/item/buy", id=each.pk, price=1000)
    ids = [sold.pk, left.pk, part.pk]

    assert alice.post("/inventory/price", ids=ids, price=7)["X-Error-Code"] == "asset_not_held"
    answer = alice.do("/inventory/price", ids=ids, price=7, skipSold=True)

    assert answer == {"message": "ok", "sold": 0, "skipped": [str(sold.pk), str(part.pk)]}
    on_sale = Listing.objects.filter(quantity__gt=0).values_list("asset", "price")
    assert list(on_sale) == [(left.pk, 7)]
    assert alice.do("/inventory/price", ids=sold.pk, price=7, skipSold=1)["skipped"] == [
        str(sold.pk)
    ]
    refusal(bob.post("/inventory/price", ids=sold.pk, price=7, skipSold=True))


def test_what_we_lack_is_refused_in_json(client):
    for path in "/deposit/440", "/trade/resend", "/trades/x", "/ws", "/cart/", "/payment":
        for response in client.get(path), Client(enforce_csrf_checks=True).post(path):
            assert refusal(response, 404) == response.json()["message"] == "No such route"

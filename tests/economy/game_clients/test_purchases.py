"""Buying inside the game."""

from django.urls import reverse

from economy.ledger.models import Asset
from economy.store import goods
from economy.store.models import Order
from tests.support import make
from tests.support.environment import INVENTORY_KEY
from tests.support.game_client import Game
from tests.support.game_server import CLIENT, path, refusal_of, stacks
from tests.support.make import ALICE, BOB


def test_an_order_is_approved_in_the_overlay_and_delivered_once(game, steam):
    steam.account(ALICE, currency="EUR")
    wish = {"itemdefid": [100], "itemquantity": [2], "requestid": 5}

    order = game.answer("StartPurchase", **wish, amount=1, currency="USD", sandbox=1)

    assert game.answer("StartPurchase", **wish) == order
    assert (order["currency"], order["total"]) == ("EUR", 558)
    [sent] = steam.calls("InitTxn", is_sandbox=False)
    assert sent["usersession"] == "client" and "ipaddress" not in sent
    assert game.refused("FinalizePurchase", orderid=order["orderid"])[2] == "not_approved"
    steam.approve()
    for _ in range(2):
        assert stacks(game.items("FinalizePurchase", orderid=order["orderid"])) == [(100, 1)] * 2
    assert [each.is_trade_locked for each in Asset.objects.held_by(ALICE)] == [True, True]
    assert len(steam.calls("FinalizeTxn")) == 1


def test_it_buys_wallet_credit(game, steam):
    pack = goods.packs()[0]
    orderid = game.answer("StartPurchase", itemdefid=pack.itemid)["orderid"]
    steam.approve()

    assert game.items("FinalizePurchase", orderid=orderid) == []
    assert make.wallet(ALICE) == pack.worth


def test_a_declined_order_gives_nothing_and_its_repeat_says_so(game, steam):
    orderid = game.answer("StartPurchase", itemdefid=100, requestid=1)["orderid"]
    steam.decline()

    assert game.refused("FinalizePurchase", orderid=orderid)[2] == "declined"
    assert game.refused("StartPurchase", itemdefid=100, requestid=1)[2] == "declined"


def test_only_what_is_for_sale_and_only_its_own_orders(game, steam):
    assert game.refused("StartPurchase", itemdefid=300)[2] == "not_for_sale"
    orderid = game.answer("StartPurchase", itemdefid=100)["orderid"]
    steam.approve()

    assert Game(BOB).refused("FinalizePurchase", orderid=orderid)[2] == "unknown_order"
    as_server = {"key": INVENTORY_KEY, "steamid": ALICE, "orderid": orderid}
    assert refusal_of(CLIENT.post(path("FinalizePurchase"), as_server)) == (403, 15, "clients_only")
    Order.objects.update(channel=Order.Channel.SITE)
    assert game.refused("FinalizePurchase", orderid=orderid)[2] == "unknown_order"


def test_open_orders_are_limited(game, monkeypatch):
    monkeypatch.setattr("economy.store.checkout.MAX_OPEN_ORDERS", 1)
    game.answer("StartPurchase", itemdefid=100)

    assert game.refused("StartPurchase", itemdefid=100)[2] == "too_many_open_orders"


def test_the_site_does_not_offer_to_pay_for_it(game, steam, client):
    orderid = game.answer("StartPurchase", itemdefid=100)["orderid"]
    steam.sign_in(client, ALICE)
    page = reverse("store_order", args=[orderid])

    assert client.get(reverse("store_pay", args=[orderid])).url == page
    assert "Continue to Steam" not in client.get(page).text

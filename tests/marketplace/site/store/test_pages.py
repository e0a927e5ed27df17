from urllib.parse import parse_qs, urlsplit

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from economy.store import checkout, tasks
from economy.store.models import Order
from marketplace.environment import CannotStart
from marketplace.settings.store import read_packs
from tests.support import make, store
from tests.support.make import ALICE, BOB, HAT
from tests.support.store import KIT


@pytest.fixture(autouse=True)
def _shelves():
    store.stock_shelves()


@pytest.fixture
def alice(client, steam):
    steam.sign_in(client, ALICE)
    return client


def buy(client, itemid=HAT, **fields):
    form = {"once": "token", "next": "/store/"} | fields
    return client.post(reverse("store_buy", args=[itemid]), form)


def come_back(client, departure):
    [back] = parse_qs(urlsplit(departure.url).query)["returnurl"]
    return client.get(urlsplit(back).path, follow=True)


def test_a_form_sent_again_leads_to_the_same_order_and_pays_once(alice, steam):
    first, second = (buy(alice, store.pack_id(1000)) for _ in range(2))
    assert first.url == second.url
    steam.approve()

    for _ in range(2):
        assert "has been added to your wallet" in come_back(alice, first).text

    assert buy(alice, store.pack_id(1000)).url == reverse("store_order", args=[steam.txn().orderid])
    assert (make.wallet(ALICE), len(steam.calls("InitTxn"))) == (1000, 1)


def test_a_second_click_that_overtakes_the_first_waits_for_steam(alice, steam, monkeypatch):
    open_at_steam, waiting = checkout._open_at_steam, []

    def click_again_first(*args):
        waiting.append(alice.get(buy(alice).url))
        open_at_steam(*args)

    monkeypatch.setattr(checkout, "_open_at_steam", click_again_first)
    first = buy(alice)

    assert "Taking you to Steam" in waiting[0].text
    assert alice.get(waiting[0]["Refresh"].partition("url=")[2]).url == first.url


def test_a_local_site_is_returned_to_by_the_name_that_holds_its_cookie(alice):
    alice.defaults["HTTP_HOST"] = "localhost:8123"

    [back] = parse_qs(urlsplit(buy(alice).url).query)["returnurl"]

    assert back.startswith("http://localhost:8123/store/orders/")


def test_a_declined_purchase_says_that_nothing_was_charged(alice, steam):
    departure = buy(alice)
    steam.decline()

    assert "cancelled. Nothing was charged" in come_back(alice, departure).text


def test_a_payment_in_doubt_keeps_its_page_waiting_until_it_heals(alice, steam):
    departure = buy(alice, quantity="2")
    steam.approve()
    steam.fail("FinalizeTxn")

    page = come_back(alice, departure)
    assert "has not confirmed the payment yet" in page.text
    with store.later(seconds=6):
        tasks.heal_orders()

    assert "Thank you" in alice.get(page["Refresh"].partition("url=")[2], follow=True).text
    assert make.holdings(ALICE) == [(HAT, 1), (HAT, 1)]


def test_another_players_order_is_not_found_and_not_charged(alice, steam):
    order = store.approved(steam, BOB)

    for name in "store_order", "store_pay", "store_return":
        for orderid in order.pk, 10**50:
            assert alice.get(reverse(name, args=[orderid])).status_code == 404
    assert steam.calls("FinalizeTxn") == []


def test_a_bad_form_starts_no_order(alice):
    attempts = [buy(alice, quantity=each) for each in ("0", "-1", "1.5", "\0", "9" * 50)]
    attempts += [buy(alice, 10**50), buy(alice, store.pack_id(500) + 1), buy(alice, once="")]

    assert all(each["X-Error-Code"] and each.url == "/store/" for each in attempts)
    assert not Order.objects.exists()


def test_steams_own_words_are_kept_from_the_player(alice, steam):
    steam.fail("GetUserInfo", times=3)

    page = alice.get(buy(alice).url).text

    assert "The store cannot reach Steam" in page
    assert "HTTP 500" not in page


def test_the_sandbox_setting_sends_the_sites_orders_there(alice, steam, settings):
    settings.STORE_SANDBOX = True
    departure = buy(alice, store.pack_id(500))
    steam.approve()

    assert "no credit was added" in come_back(alice, departure).text
    assert (steam.txn().is_sandbox, make.wallet(ALICE)) == (True, 0)


def test_a_visitor_can_look_and_is_sent_to_sign_in_to_buy(client):
    sale = "20990101T000000Z-20000101T000000ZUSD75"
    make.itemdef(7, name="<b>Cap</b>", price=f"1;USD125;{sale}", store_tags="A & B")

    page, narrowed = client.get("/store/").text, client.get("/store/", {"tag": "A & B"}).text

    for shown in "The store is closed", "Hat, 4&nbsp;×&nbsp;Tonic", "$0.75", "$1.25":
        assert shown in page
    assert "&lt;b&gt;Cap" in narrowed
    assert reverse("store_buy", args=[KIT]) not in narrowed
    assert "Nothing is for sale" in client.get("/store/", {"tag": "\0", "page": "x"}).text
    assert buy(client).url.startswith(reverse("sign_in"))


def test_the_pages_query_count_does_not_grow(alice):
    def count():
        with CaptureQueriesContext(connection) as queries:
            assert alice.get("/store/").status_code == 200
        return len(queries)

    store.started()
    count()  # the first visit asks Steam for the currency
    before = count()
    for itemdefid in range(1, 5):
        make.itemdef(itemdefid, type="bundle", bundle=str(HAT), price="1;VLV0")
        store.started(ALICE, itemdefid)

    assert count() == before


def test_packs_are_read_with_their_other_currencies():
    assert read_packs("USD900;USD500, JPY70000") == [{"USD": 500, "JPY": 70000}, {"USD": 900}]
    assert read_packs("off") == []
    for bad in "500", "EUR500", "USD0", "USD500,JPY1", "USD500,TRY100", "USD5;":
        with pytest.raises(CannotStart, match="WALLET_PACKS"):
            read_packs(bad)

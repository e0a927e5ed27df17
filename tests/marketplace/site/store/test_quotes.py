"""The store's page is left open while the catalog or the packs change."""

import re

import pytest
from django.urls import reverse

from economy.store import errors
from economy.store.models import Order
from tests.support import make, store
from tests.support.make import ALICE, HAT
from tests.support.store import KIT, TONIC

BOX = 400


@pytest.fixture
def open_page(client, steam):
    """Gives a function that presses one Buy button of the page as it stood."""
    store.stock_shelves()
    make.itemdef(BOX, type="bundle", bundle=str(KIT), price="1;USD500", use_bundle_price=True)
    steam.sign_in(client, ALICE)

    def opened(itemid):
        path = reverse("store_buy", args=[itemid])
        form = client.get("/store/").text.partition(f'action="{path}"')[2].partition("</form>")[0]
        fields = dict(re.findall(r'name="(\w+)" value="([^"]*)"', form))
        return lambda **changes: client.post(path, fields | changes, headers={"HX-Request": "true"})

    return opened


def change_kit(bundle):
    make.itemdef(KIT, type="bundle", bundle=bundle, price="1;USD500", use_bundle_price=True)


def test_a_higher_price_is_told_first(open_page):
    buy = open_page(HAT)
    make.itemdef(HAT, price="1;USD999")

    assert "the price has risen to $9.99" in buy().text
    assert not Order.objects.exists()

    open_page(HAT)()
    assert Order.objects.get().total == 999


def test_a_lower_price_is_what_is_charged(open_page):
    buy = open_page(HAT)
    make.itemdef(HAT, price="1;USD199")

    buy()

    assert Order.objects.get().total == 199


def test_a_pack_that_costs_more_in_the_buyers_currency_is_told_first(open_page, steam, settings):
    steam.account(ALICE, currency="EUR")
    settings.WALLET_PACKS = [{"USD": 500, "EUR": 450}]
    buy = open_page(store.pack_id(500))
    settings.WALLET_PACKS = [{"USD": 500, "EUR": 900}]

    assert "risen to 9.00 EUR" in buy().text
    assert not Order.objects.exists()


def test_the_price_shown_is_the_price_asked(open_page, steam, client):
    in_dollars = open_page(HAT)
    steam.account(ALICE, currency="EUR")
    assert "the price is 5.00 EUR" in in_dollars().text

    page = client.get("/store/").text
    assert "5.00 EUR" in page and "$6.00" not in page and "$1.00" in page
    open_page(HAT)(), open_page(TONIC)()
    assert set(Order.objects.values_list("total", "currency")) == {(500, "EUR"), (100, "USD")}
    assert len(steam.calls("GetUserInfo")) == 5  # two for the pages, and one for each checkout


@pytest.mark.parametrize("itemid", [KIT, BOX])
def test_other_contents_are_told_first_at_any_depth(open_page, itemid):
    buy = open_page(itemid)
    change_kit(f"{TONIC}x4")

    assert "contents of this item have changed" in buy().text
    assert not Order.objects.exists()


def test_contents_that_change_while_the_buyer_is_at_steam_are_not_charged(open_page, steam):
    order = store.approved(steam, ALICE, KIT)
    change_kit(f"{TONIC}x4")

    with pytest.raises(errors.ContentsChanged):
        store.finalize(order)

    assert (steam.calls("FinalizeTxn"), make.holdings(ALICE)) == ([], [])


def test_a_quote_that_was_tampered_with_starts_no_order(open_page):
    buy = open_page(HAT)

    for quote in "", "USD;", "\0", "USD" + "9" * 50, "USD600;other":
        assert buy(quote=quote)["X-Error-Code"]

    assert not Order.objects.exists()

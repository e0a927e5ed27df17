"""An item that leaves the market keeps no listing, offer or buy order."""

import orjson
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from economy.catalog import importing
from economy.ledger import balances
from offers import book, buy_orders, errors, haggling, inbox, listings, sweeps
from offers.models import Listing, Offer, OfferBar
from tests.support import make
from tests.support.make import ALICE, BOB, CAROL, HAT
from tests.support.staff import Staff
from tests.support.visitors import Page, Visitor

OTHER = 7
BUNDLE = {"type": "bundle", "bundle": f"{OTHER}x2"}
WITHDRAWALS = [{"tradable": False}, {"hidden": True}, {"game_only": True}, BUNDLE]


def catalog(**changes):
    hat = {"itemdefid": HAT, "type": "item", "name": "Hat 100", "tradable": True}
    return orjson.dumps({"appid": 480, "items": [hat | changes]})


@pytest.fixture
def hat():
    """It and another item each have a listing, an offer and a buy order."""
    make.money(BOB, 5000)
    for itemdefid in OTHER, HAT:
        listed = make.listed(ALICE, itemdefid=itemdefid)
        make.offer(BOB, listed)
        buy_orders.place(buyer=BOB, itemdefid=itemdefid, price=100, quantity=3)
    return listed


def assert_only_the_other_item_trades():
    assert [each.itemdef_id for each in Listing.objects.filter(quantity__gt=0)] == [OTHER]
    assert [each.itemdef_id for each in book.open_buy_orders()] == [OTHER]
    assert [each.status for each in Offer.objects.order_by("pk")] == [0, -3]
    assert (make.wallet(BOB), balances.get_balance(BOB).held) == (4700, 300)


@pytest.mark.parametrize("change", WITHDRAWALS, ids=str)
def test_an_import_ends_all_trade_in_it_for_good(hat, change):
    importing.import_catalog(catalog(**change))
    importing.import_catalog(catalog())
    assert_only_the_other_item_trades()


def test_so_does_an_import_at_the_desk(hat):
    boss = Staff("supervisor")
    file = SimpleUploadedFile("items.json", catalog(**BUNDLE))
    boss.confirm(boss.post(reverse("admin:catalog"), {"file": file}).url)
    assert_only_the_other_item_trades()


def test_what_an_earlier_release_left_open_does_not_sell_and_is_swept(hat):
    make.itemdef(**BUNDLE)
    with pytest.raises(errors.ItemNotAvailable):
        listings.buy(buyer=BOB, asset_id=hat.pk, price=1000)
    sweeps.sweep()
    assert_only_the_other_item_trades()


def test_no_page_links_or_leads_to_its_page(hat):
    make.sale(CAROL, BOB, make.asset(CAROL).pk)
    alice, bob = Visitor(ALICE), Visitor(BOB)
    address = f"/market/{HAT}"
    form = bob.open(address).form("/buy")
    importing.import_catalog(catalog(**BUNDLE))

    own = ("inventory", "offers", "offers/sent", "buy-orders", "wallet", "notifications")
    for visitor in alice, bob:
        for path in "/", "/store/", *(f"/my/{each}/" for each in own):
            assert address not in visitor.open(path).values("a", "href"), path
    assert Page(bob.post(form, htmx=True)).values("a", "href") == ["/"]
    assert "That is no longer for sale." in bob.send(form)


@pytest.mark.parametrize("is_lifted", [False, True])
def test_an_offer_made_just_as_a_bar_came_does_not_outlive_it(hat, is_lifted):
    OfferBar.objects.create(itemdef_id=HAT)
    if is_lifted:
        haggling.set_barred(itemdefid=HAT, barred=False)
    with pytest.raises(errors.OfferNotOpen):
        haggling.accept_offer(seller=ALICE, offer_id=Offer.objects.latest("pk").pk)
    assert [each.status for each in inbox.read_sent(BOB).rows] == [0, -3]

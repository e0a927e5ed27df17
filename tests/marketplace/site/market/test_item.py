from datetime import timedelta

from economy.base import clock
from economy.players.models import Player
from offers import buy_orders, haggling, listings
from offers.models import Offer
from tests.support import make
from tests.support.make import ALICE, BOB, CAROL, HAT
from tests.support.visitors import Page

ITEM = f"/market/{HAT}"


def test_a_stranger_sees_prices_book_and_history_but_no_forms(stranger, bob):
    with clock.at(clock.now() - timedelta(days=40)):
        make.sale(ALICE, BOB, make.asset(ALICE).pk, price=700)
    make.sale(ALICE, BOB, make.asset(ALICE, quantity=2).pk, price=1000, amount=2)
    make.listed(ALICE, 1200, quantity=3)
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=800, quantity=4)
    page = stranger.open(ITEM)
    assert "Lowest price $12.00 3 for sale Highest bid $8.00 4 wanted Last sale $10.00" in page
    assert "Wanted" in page and "$8.00 4" in page and "$12.00 3" in page
    assert "3 sold, at $9.00 on average" in page
    assert "2 sold, at $10.00 on average" in stranger.open(ITEM, range="1M")
    assert "Week of" in stranger.open(ITEM, range="All")
    assert [form.action for form in page.forms] == ["/language/", "/theme/"]
    assert str(ALICE) not in page.html.replace(f'href="/market/sellers/{ALICE}"', "")
    assert str(BOB) not in page.html


def test_only_market_items_have_a_page(stranger):
    make.itemdef(1, hidden=True)
    make.itemdef(2, tradable=False)
    make.itemdef(3, type="bundle")
    for itemdefid in (1, 2, 3, 4, 10**30):
        stranger.open(f"/market/{itemdefid}", 404)


def test_a_raised_price_is_refused_and_a_lowered_one_is_charged(bob):
    hat = make.listed(ALICE, 100)
    form = bob.open(ITEM).form("/buy")
    listings.list_assets(seller=ALICE, asset_ids=[hat.pk], price=10_000)
    assert Page(bob.post(form, htmx=True)).text == "The price has risen to $100.00. Reload"
    listings.list_assets(seller=ALICE, asset_ids=[hat.pk], price=90)
    assert "You bought Hat 100 for $0.90." in bob.send(form)
    assert make.wallet(BOB) == 9910


def test_the_main_button_passes_over_ones_own_listing(bob):
    own = make.listed(BOB, 100)
    make.listed(ALICE, 200)
    page = bob.open(ITEM)
    assert "Buy for $2.00" in page
    assert not page.has_form(f"/{own.pk}/buy")
    assert "Lowest price $2.00" in bob.send(page.form("/unlist"))


def test_an_open_offer_takes_the_place_of_the_offer_form(bob):
    make.listed(ALICE, 1000)
    page = bob.send(bob.open(ITEM).form("/offer"), price="7,5")
    assert Offer.objects.get().price == 750
    assert "You offered $7.50" in page
    assert not page.has_form("/offer")


def test_a_barred_item_can_be_bought_but_not_offered_on(bob):
    make.listed(ALICE, 1000)
    haggling.set_barred(itemdefid=HAT, barred=True)
    page = bob.open(ITEM)
    assert (page.has_form("/buy"), page.has_form("/offer")) == (True, False)


def test_a_buy_order_is_placed_changed_and_cancelled(bob):
    make.listed(ALICE, 400)
    page = bob.send(bob.open(ITEM).form("/order"), price="5", quantity="3")
    assert "You bought Hat 100 at once for $4.00. Your buy order for 2 × Hat 100 is open" in page
    assert "Highest bid" in bob.send(page.form("/change"), price="6", next="/my/buy-orders/")
    assert make.wallet(BOB) == 10_000 - 400 - 1200
    make.money(CAROL, 700)
    buy_orders.place(buyer=CAROL, itemdefid=HAT, price=700, quantity=1)
    orders = bob.open("/my/buy-orders/")
    assert "Hat 100 Placed just now $6.00 2 $12.00 Outbid at $7.00" in orders
    assert "No open buy orders" in bob.send(orders.form("/cancel"))
    assert make.wallet(BOB) == 9600


def test_the_sums_follow_what_is_typed(stranger):
    selling = stranger.open("/market/sums/selling", price="12,50", quantity="3")
    assert selling.text == "Buyer pays $12.50 You receive, less the 5% fee $11.88 For all 3 $35.64"
    assert stranger.open("/market/sums/buying", price="2", quantity="4").text == "Total $8.00"
    assert stranger.open("/market/sums/buying", price="").text == "Total —"
    assert "two ways" in stranger.open("/market/sums/selling", price="1,250")
    assert "whole number" in stranger.open("/market/sums/buying", price="1", quantity="-1")


def test_each_way_to_buy_warns_of_a_trade_lock_beforehand(bob):
    make.listed(ALICE)
    for hours_since_top_up, warnings in (71, 3), (72, 0):
        Player.objects.update(last_top_up_at=clock.now() - timedelta(hours=hours_since_top_up))
        assert bob.open(ITEM).text.count("not sold or traded for 72 hours") == warnings

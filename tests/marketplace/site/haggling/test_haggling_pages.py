from offers import listings
from offers.counters import service as counters
from offers.counters.models import Counter
from offers.least_prices.models import LeastPrice
from offers.watchlist import alerts
from tests.support import make, prices
from tests.support.make import ALICE, BOB, HAT

RECEIVED, SENT, NEWS, ITEM = "/my/offers/", "/my/offers/sent/", "/my/notifications/", "/market/100"


def reprice(hat, price):
    listings.list_assets(seller=ALICE, asset_ids=[hat.pk], price=price)


def test_a_counter_offer_is_sent_seen_and_taken(alice, bob):
    make.offer(BOB, make.listed(ALICE), 800)
    form = alice.open(RECEIVED).form("/counter")
    assert "must be above their offer" in alice.send(form, price="8")
    assert "Your counter-offer of $9.00 is with the buyer." in alice.send(form, price="9")
    assert "The seller answers your offer of $8.00 for Hat 100 with $9.00." in bob.open(NEWS)
    assert "Countered at $9.00" in bob.open(ITEM)
    done = bob.send(bob.open(SENT).form("/counter/accept"))
    assert "You bought Hat 100 for $9.00." in done and "Counter accepted" in done
    assert make.wallet(BOB) == 9100


def test_a_page_that_showed_a_lower_price_buys_nothing(alice, bob):
    hat = make.listed(ALICE)
    counters.counter_offer(seller=ALICE, offer_id=make.offer(BOB, hat, 800).pk, price=900)
    reprice(hat, 850)
    form = bob.open(SENT).form("/counter/accept")
    reprice(hat, 1000)
    assert "The price has risen to $9.00." in bob.send(form)
    alice.send(alice.open(RECEIVED).form("/withdraw"))
    assert "This counter-offer is no longer open." in bob.send(form, price="9")
    assert make.wallet(BOB) == 10_000


def test_both_sides_are_asked_about_a_far_off_price(alice, bob):
    prices.establish(1000)
    make.offer(BOB, make.listed(ALICE), 0)
    asked = alice.send(alice.open(RECEIVED).form("/counter"), price="1")
    assert "Counter at this price" in asked and not Counter.objects.exists()
    alice.send(asked.form("/counter"))
    asked = bob.send(bob.open(SENT).form("/counter/accept"))
    assert "Buy at this price" in asked and Counter.objects.get().status == Counter.Status.OPEN
    assert "trade-locked" in bob.send(asked.form("/counter/accept"))


def test_a_player_is_blocked_from_their_offer_and_unblocked_from_the_list(alice, bob):
    make.offer(BOB, make.listed(ALICE), 0)
    assert "Declined" in alice.send(alice.open(RECEIVED).form("/block"))
    offer = bob.open(ITEM).form("/offer")
    assert "This seller takes no offers from you." in bob.send(offer, price="9")
    blocked = alice.open("/my/offers/blocked/")
    assert "Bob" in blocked
    assert "Nobody is blocked" in alice.send(blocked.form("/unblock"))
    assert "is with the seller" in bob.send(offer, price="9")


def test_the_least_offer_is_set_with_the_price_and_shown_to_buyers(alice, bob):
    make.asset(ALICE)

    def form():
        return alice.open("/my/inventory/").form("/list")

    assert "cannot be above your price" in alice.send(form(), price="10", least="11")
    assert "no offer below $8.00" in alice.send(form(), price="10", least="8")
    page = bob.open(ITEM)
    assert "Least you can offer $8.00" in page
    assert "The seller takes no offer below $8.00." in bob.send(page.form("/offer"), price="7")

    stale = form()
    alice.send(form(), least="9")
    alice.send(stale)
    assert LeastPrice.objects.get().price == 900
    assert "You will hear every offer." in alice.send(form(), least="")


def test_an_item_is_watched_from_its_page(bob):
    make.listed(ALICE, 400)
    assert "Watching" in bob.send(bob.open(ITEM).form("/watch"), price="5")
    alerts.sweep()
    assert "Hat 100 was listed at $4.00, within your price of $5.00." in bob.open(NEWS)
    make.itemdef(HAT, hidden=True)
    assert ITEM not in bob.open(NEWS).values("a", "href")
    assert "Nothing watched yet" in bob.send(bob.open("/my/watchlist/").form("/unwatch"))

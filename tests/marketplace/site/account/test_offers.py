from datetime import timedelta

from economy.base import clock
from marketplace.site.account import offers
from offers import listings
from offers.models import Offer
from tests.support import make
from tests.support.make import ALICE, BOB

RECEIVED, SENT = "/my/offers/", "/my/offers/sent/"


def test_an_offer_shows_its_gap_proceeds_and_time_and_is_new_once(alice, bob):
    make.offer(BOB, make.listed(ALICE, 1000), 800)
    assert "Offers 1 unread" in alice.open("/")
    page = alice.open(RECEIVED)
    assert (
        "Hat 100 New From Bob · just now · Block $8.00 you get $7.60 $10.00 "
        "offer is $2.00 (20%) under Active 23 hours 59 min left"
    ) in page
    assert "Offers 1 unread" not in page
    assert "New" not in alice.open(RECEIVED)


def test_accepting_sells_at_the_lower_of_offer_and_listing(alice, bob):
    hat = make.listed(ALICE, 1000)
    make.offer(BOB, hat, 800)
    listings.list_assets(seller=ALICE, asset_ids=[hat.pk], price=600)
    page = alice.open(RECEIVED)
    assert "you get $5.70" in page
    page = alice.send(page.form("/accept"))
    assert "Sold for $6.00. After the fee you received $5.70." in page
    assert "Accepted" in page


def test_every_ending_is_told_in_words(alice, bob):
    declined = make.offer(BOB, make.listed(ALICE))
    form = alice.open(RECEIVED).form("/accept")
    alice.send(form, action=f"/my/offers/{declined.pk}/decline")
    make.offer(BOB, make.listed(ALICE))
    bob.send(bob.open(SENT).form("/remove"))
    with clock.at(clock.now() - timedelta(days=2)):
        make.offer(BOB, make.listed(ALICE))
    make.consumed(make.offer(BOB, make.listed(ALICE)).listing.asset_id)
    make.offer(BOB, make.listed(ALICE))
    make.money(BOB, -10_000)
    page = bob.open(SENT)
    assert [row.status for row in page.response.context["rows"]] == [
        *("Not enough balance", "Item no longer available", "Expired", "Removed", "Declined")
    ]
    assert not page.has_form("/remove")
    news = bob.open("/my/notifications/")
    for ending in ("was declined", "expired", "ended, as the item", "ended, as your wallet"):
        assert f"Your offer of $9.00 for Hat 100 {ending}" in news


def test_accepting_an_offer_that_lost_its_funds_says_so_and_closes_it(alice, bob):
    make.offer(BOB, make.listed(ALICE))
    form = alice.open(RECEIVED).form("/accept")
    make.money(BOB, -10_000)
    assert "This offer is no longer open: not enough balance." in alice.send(form)
    assert Offer.objects.get().status == Offer.Status.INVALID_BALANCE


def test_a_buyer_cannot_accept_their_own_offer(bob):
    offer = make.offer(BOB, make.listed(ALICE))
    form = bob.open(SENT).form("/remove")
    assert "no longer open" in bob.send(form, action=f"/my/offers/{offer.pk}/accept")
    assert make.holdings(BOB) == []


def test_only_a_page_with_more_behind_it_leads_on(alice, bob, monkeypatch):
    monkeypatch.setattr(offers, "OFFERS_PER_PAGE", 2)
    for _ in range(4):
        make.offer(BOB, make.listed(ALICE))
    assert "Offers 2 unread" in alice.open(RECEIVED)
    for visitor, path in (alice, RECEIVED), (bob, SENT):
        links = [visitor.open(path, page=page).values("a", "rel") for page in (1, 2)]
        assert links == [["next"], ["prev"]]

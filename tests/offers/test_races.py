"""Each race is held open at its decision, so only a lock can settle it."""

import threading
import time
from datetime import timedelta
from functools import partial

import pytest
from django.db.backends.base.base import BaseDatabaseWrapper

from economy.base import clock
from economy.base.sql import Statement
from economy.ledger import locks
from offers import buy_orders, haggling, listings, sales, sweeps
from offers.models import Offer, Sale
from tests.support import make, races
from tests.support.make import ALICE, BOB, CAROL, HAT


def accept(offer):
    return partial(haggling.accept_offer, seller=offer.seller_id, offer_id=offer.pk)


def statuses():
    return sorted(Offer.objects.values_list("status", flat=True))


def test_two_accepts_of_one_item(monkeypatch):
    hat = make.listed(ALICE)
    for buyer in BOB, CAROL:
        make.money(buyer, 900)
    offers = [make.offer(buyer, hat) for buyer in (BOB, CAROL)]
    races.meet_before(monkeypatch, sales, "sell")

    results = races.race(*map(accept, offers))

    assert len(races.winners(results)) == 1
    assert statuses() == [-3, 1]
    assert sorted([make.wallet(BOB), make.wallet(CAROL)]) == [0, 900]


def test_one_wallet_behind_many_offers(monkeypatch):
    make.money(BOB, 900)
    offers = [make.offer(BOB, make.listed(seller)) for seller in range(1, 9)]
    races.meet_before(monkeypatch, sales, "sell")

    results = races.race(*map(accept, offers))

    assert len(races.winners(results)) == 1
    assert statuses() == [-1] * 7 + [1]
    assert (make.wallet(BOB), make.holdings(BOB)) == (0, [(HAT, 1)])


def test_one_wallet_behind_twenty_buys():
    make.money(BOB, 1000)
    hats = [make.listed(seller) for seller in range(1, 21)]

    results = races.race(
        *(partial(listings.buy, buyer=BOB, asset_id=h.pk, price=1000) for h in hats)
    )

    assert len(races.winners(results)) == 1
    assert make.wallet(BOB) == 0


def test_an_accept_against_a_removal(monkeypatch):
    make.money(BOB, 900)
    offer = make.offer(BOB, make.listed(ALICE))

    results = races.race(
        accept(offer), partial(haggling.remove_offer, buyer=BOB, offer_id=offer.pk)
    )

    assert len(races.winners(results)) == 1
    assert (statuses(), Sale.objects.count()) in (([1], 1), ([3], 0))


@pytest.mark.parametrize(("has_lock", "made"), [(True, 10), (False, 11)])
def test_the_eleventh_offer(monkeypatch, has_lock, made):
    make.money(BOB, 900)
    hats = [make.listed(seller) for seller in range(1, 12)]
    for hat in hats[:9]:
        make.offer(BOB, hat)
    races.meet_before(monkeypatch, haggling, "_check_offer")
    if not has_lock:
        unlocked = "SELECT unnest(%(steamids)s::numeric[]) AS steamid, false AS a, null AS b"
        monkeypatch.setattr(
            locks, "_LOCK_PLAYERS", Statement("no_lock", f"{unlocked}, 900 AS c, false AS d")
        )

    races.race(*(partial(make.offer, BOB, hat) for hat in hats[9:]))

    assert statuses() == [0] * made


@pytest.mark.parametrize(("has_lock", "sold"), [(True, 1), (False, 0)])
def test_a_bid_and_a_listing_together_never_leave_the_book_crossed(monkeypatch, has_lock, sold):
    make.money(BOB, 1000)
    hat = make.asset(ALICE)
    # Each side has looked at the book, and neither has committed.
    races.meet_before(monkeypatch, BaseDatabaseWrapper, "commit")
    if not has_lock:
        monkeypatch.setattr(locks, "lock_books", lambda itemdefids: None)

    races.race(
        partial(listings.list_assets, seller=ALICE, asset_ids=[hat.pk], price=1000),
        partial(buy_orders.place, buyer=BOB, itemdefid=HAT, price=1000, quantity=1),
    )

    assert Sale.objects.count() == sold


def test_two_sweeps_at_once_close_each_offer_once(monkeypatch):
    monkeypatch.setattr(sweeps, "BATCH_SIZE", 3)
    hat = make.listed(ALICE)
    for buyer in range(1, 21):
        make.offer(buyer, hat, price=0)
    make.consumed(hat.pk)

    assert sum(races.race(sweeps.sweep, sweeps.sweep)) == 20
    assert statuses() == [-3] * 20


def test_an_offer_that_expires_during_the_wait_for_a_lock_is_not_sold():
    make.money(BOB, 900)
    offer = make.offer(BOB, make.listed(ALICE))
    taken = threading.Event()

    def hold_the_buyer():
        with locks.transaction():
            locks.lock_player(BOB)
            taken.set()
            time.sleep(0.5)  # for the accept to start waiting
            Offer.objects.update(expires_at=clock.now() - timedelta(microseconds=1))

    def accept_meanwhile():
        taken.wait(10)
        return accept(offer)()

    refusal = races.race(hold_the_buyer, accept_meanwhile)[1]

    assert str(refusal) == "This offer is no longer open: expired"
    assert statuses() == [Offer.Status.EXPIRED]

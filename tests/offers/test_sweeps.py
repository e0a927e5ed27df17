from datetime import timedelta

from economy.base import clock
from economy.catalog.models import ItemDef
from economy.ledger import locks
from economy.players.models import Notification
from offers import book, sweeps, tasks, validity
from offers.endings import withdrawals
from offers.models import Offer
from tests.support import make, races
from tests.support.make import ALICE, BOB, CAROL, DAVE


def statuses():
    return list(Offer.objects.order_by("pk").values_list("status", flat=True))


def test_the_task_closes_offers_that_nobody_reads():
    hat, gone = make.listed(ALICE), make.listed(ALICE)
    with clock.at(clock.now() - timedelta(days=1)):
        make.offer(BOB, hat, price=0)
    make.offer(CAROL, gone, price=0)
    make.consumed(gone.pk)
    make.money(DAVE, 900)
    make.offer(DAVE, hat)
    make.money(DAVE, -1)
    make.offer(1, hat, price=0)

    tasks.sweep_offers()
    assert sweeps.last_sweep().offers_closed == 3
    tasks.sweep_offers()

    assert statuses() == [-2, -3, -1, 0]
    assert sweeps.last_sweep().offers_closed == 0
    assert Notification.objects.filter(kind="offer_ended").count() == 3


def test_one_sweep_catches_up_after_downtime_in_bounded_batches(monkeypatch):
    hat = make.listed(ALICE)
    for buyer in range(1, 11):
        make.offer(buyer, hat, price=0)
    batches, close_invalid = [], validity.close_invalid
    monkeypatch.setattr(sweeps, "BATCH_SIZE", 4)
    monkeypatch.setattr(
        validity, "close_invalid", lambda ids: batches.append(len(ids)) or close_invalid(ids)
    )

    with clock.at(clock.now() + timedelta(days=400)):
        assert sweeps.sweep() == 10

    assert (batches, statuses()) == ([4, 4, 2], [-2] * 10)


def test_a_locked_offer_holds_up_no_other():
    hat = make.listed(ALICE)
    busy, _ = (make.offer(buyer, hat, price=0) for buyer in (BOB, CAROL))
    make.consumed(hat.pk)

    with locks.transaction():
        Offer.objects.select_for_update().get(pk=busy.pk)
        assert races.race(sweeps.sweep) == [1]

    assert (sweeps.sweep(), statuses()) == (1, [-3, -3])


def test_listings_of_an_item_taken_off_the_market_do_not_come_back(monkeypatch):
    monkeypatch.setattr(withdrawals, "BATCH_SIZE", 2)
    for seller in ALICE, BOB, CAROL:
        make.listed(seller)
    ItemDef.objects.update(tradable=False)

    sweeps.sweep()
    ItemDef.objects.update(tradable=True)

    assert not book.open_listings().exists()

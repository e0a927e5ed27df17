from datetime import timedelta

import pytest
from django.core.management import call_command

from economy.base import clock
from economy.base.errors import Paused
from economy.ledger import freezes
from economy.ledger.debts import PlayerInDebt
from economy.ledger.models import Asset
from economy.ledger.postings import InsufficientFunds
from economy.players.identity import PlayerFrozen
from economy.players.models import Notification
from offers import buy_orders, haggling, inbox, listings, sweeps
from offers.counters import errors, service
from offers.counters.models import Counter
from offers.errors import OfferNotOpen, PriceChanged
from offers.models import Offer, Sale
from tests.support import make, prices
from tests.support.bots import Bot, refusal
from tests.support.make import ALICE, BOB, CAROL, HAT
from tests.support.races import race, winners

Status = Counter.Status


def countered(quantity=1, offered=800, price=900, asking=1000):
    """Bob has $20. Return the listed asset and the offer's id."""
    make.money(BOB, 2000)
    hat = make.listed(ALICE, asking, quantity=quantity)
    offer = make.offer(BOB, hat, offered)
    service.counter_offer(seller=ALICE, offer_id=offer.pk, price=price)
    return hat, offer.pk


def accept(offer_id, **seen):
    return service.accept_counter(buyer=BOB, offer_id=offer_id, **seen)


def reprice(hat, price):
    listings.list_assets(seller=ALICE, asset_ids=[hat.pk], price=price)


def kinds(steamid):
    return list(Notification.objects.filter(player=steamid).values_list("kind", flat=True))


def put_alice_in_debt():
    make.money(CAROL, 500)
    sale = make.sale(ALICE, CAROL, make.asset(ALICE, 7).pk, 500)
    make.money(ALICE, -make.wallet(ALICE))
    make.rolled_back(sale.sale_id)


def test_bots_haggle_and_an_old_one_sees_a_decline(settings):
    alice, bob, carol = Bot(ALICE), Bot(BOB), Bot(CAROL)
    make.money(BOB, 2000)
    make.money(CAROL, 2000)
    offer = make.offer(BOB, make.listed(ALICE), 800)
    [before] = bob.read("/offers/my")
    assert "counter" not in before
    later = clock.now() + timedelta(hours=20)
    with clock.at(later):
        service.counter_offer(seller=ALICE, offer_id=offer.pk, price=900)

    terms = {"price": 900, "time": int(later.timestamp()) + settings.OFFER_TTL_SECONDS}
    assert bob.read("/offers/my") == [before | {"status": 2, "counter": terms, "counterStatus": 0}]
    assert (kinds(ALICE), kinds(BOB)) == ([], ["offer_countered"])
    for stranger in alice, carol:
        refusal(stranger.post("/offers/acceptCounter", id=offer.pk))
    refusal(alice.post("/offers/accept", id=offer.pk))
    refusal(alice.post("/offers/counter", id=offer.pk, price=950))

    bob.do("/offers/acceptCounter", id=offer.pk)
    assert (make.wallet(ALICE), make.wallet(BOB), make.holdings(BOB)) == (855, 1100, [(HAT, 1)])
    [row] = alice.read("/offers/received")["offers"]
    assert (row["status"], row["counter"], row["counterStatus"]) == (2, terms, 1)
    assert (kinds(ALICE), kinds(BOB)) == (["item_sold"], [])


def test_a_price_lies_above_the_offer_and_the_bids_and_within_the_listing():
    alice, bob = Bot(ALICE), Bot(BOB)
    make.money(BOB, 2000)
    make.money(CAROL, 2000)
    offer = make.offer(BOB, make.listed(ALICE), 800)
    buy_orders.place(buyer=CAROL, itemdefid=HAT, price=900, quantity=1)
    codes = {800: "counter_too_low", 899: "higher_buy_order", 1001: "price_above_listing"}
    for price, code in (codes | {"9.5": "invalid_price"}).items():
        assert alice.post("/offers/counter", id=offer.pk, price=price)["X-Error-Code"] == code
    refusal(bob.post("/offers/counter", id=offer.pk, price=900))
    assert Offer.objects.get().status == Offer.Status.ACTIVE

    alice.do("/offers/counter", id=offer.pk, price=900)
    buy_orders.update(buyer=CAROL, itemdefid=HAT, price=990, quantity=1)
    assert accept(offer.pk).price == 900


def test_a_lower_listing_is_charged_and_never_more_than_was_seen_or_named():
    hat, offer_id = countered()
    reprice(hat, 5000)
    with pytest.raises(PriceChanged):
        accept(offer_id, most_price=850)
    reprice(hat, 850)
    assert accept(offer_id).price == 850


def relist(hat):
    listings.unlist_assets(seller=ALICE, asset_ids=[hat.pk])
    reprice(hat, 1000)


def sell_to_carol(hat):
    make.money(CAROL, 1000)
    listings.buy(buyer=CAROL, asset_id=hat.pk, price=1000)


def bar_and_lift(hat):
    for barred in True, False:
        haggling.set_barred(itemdefid=HAT, barred=barred)


def change(hat):
    make.modified(hat.pk, tags=["paint:red"])
    reprice(hat, 1000)


def freeze(hat):
    freezes.freeze(steamid=ALICE, actor=make.AGENT)


@pytest.mark.parametrize("end", [relist, sell_to_carol, bar_and_lift, change, freeze])
def test_it_ends_with_its_listing(end):
    hat, offer_id = countered()
    end(hat)
    assert inbox.read_sent(BOB).rows[0].counter.status == Status.INVALID_ITEM
    with pytest.raises(errors.CounterNotOpen):
        accept(offer_id)
    assert (Counter.objects.get().status, make.wallet(BOB), kinds(BOB)) == (-3, 2000, [])


def test_it_lasts_as_long_as_an_offer_and_is_then_swept(settings):
    countered()
    for seconds, status in (-60, Status.OPEN), (1, Status.EXPIRED):
        with clock.at(clock.now() + timedelta(seconds=settings.OFFER_TTL_SECONDS + seconds)):
            sweeps.sweep()
        assert Counter.objects.get().status == status
    assert kinds(BOB) == []


@pytest.mark.parametrize(
    ("path", "by", "other", "status"),
    [("declineCounter", BOB, ALICE, 2), ("removeCounter", ALICE, BOB, 3)],
)
def test_either_side_can_end_it(path, by, other, status):
    _, offer_id = countered()
    refusal(Bot(other).post(f"/offers/{path}", id=offer_id))
    Bot(by).do(f"/offers/{path}", id=offer_id)
    with pytest.raises(errors.CounterNotOpen):
        accept(offer_id)
    assert Counter.objects.get().status == status


def test_a_buyer_who_is_short_can_top_up():
    _, offer_id = countered()
    make.money(BOB, -1101)
    with pytest.raises(InsufficientFunds):
        accept(offer_id)
    sweeps.sweep()
    make.money(BOB, 1)
    assert accept(offer_id).price == 900


def test_haggling_over_a_stack_ends_in_one_sale():
    hat, first = countered(quantity=5)
    second = make.offer(BOB, hat, 820).pk
    service.counter_offer(seller=ALICE, offer_id=second, price=880)
    with pytest.raises(errors.CounterNotOpen):
        accept(first)
    third = make.offer(BOB, hat, 830).pk
    accept(second)
    with pytest.raises(OfferNotOpen):
        haggling.accept_offer(seller=ALICE, offer_id=third)

    fourth = make.offer(BOB, hat, 100).pk
    service.counter_offer(seller=ALICE, offer_id=fourth, price=300)
    haggling.accept_offer(seller=ALICE, offer_id=make.offer(BOB, hat, 200).pk)
    with pytest.raises(errors.CounterNotOpen):
        accept(fourth)
    assert list(Sale.objects.order_by("pk").values_list("price", flat=True)) == [880, 200]


def test_it_is_taken_once_however_many_try():
    _, offer_id = countered(quantity=3)
    assert len(winners(race(*[lambda: accept(offer_id)] * 3))) == 1
    assert make.wallet(BOB) == 1100


def test_a_debtor_cannot_sell_by_it():
    hat, offer_id = countered()
    put_alice_in_debt()
    with pytest.raises(errors.SellerCannotSell):
        accept(offer_id)
    with pytest.raises(PlayerInDebt):
        service.counter_offer(seller=ALICE, offer_id=make.offer(BOB, hat, 1).pk, price=2)


def test_a_pause_and_a_freeze_stop_it():
    hat, offer_id = countered()
    newer = make.offer(BOB, hat, 810).pk
    call_command("pause", "market", reason="test")
    with pytest.raises(Paused):
        accept(offer_id)
    with pytest.raises(Paused):
        service.counter_offer(seller=ALICE, offer_id=newer, price=850)
    call_command("resume", "market", reason="test")
    freezes.freeze(steamid=BOB, actor=make.AGENT)
    with pytest.raises(PlayerFrozen):
        accept(offer_id)
    assert Counter.objects.get().status == Status.OPEN


def test_the_guard_holds_one_far_below_the_usual_price():
    prices.establish(1000)
    _, offer_id = countered(offered=0, price=1)
    assert Asset.objects.get(pk=accept(offer_id).asset_id).is_trade_locked

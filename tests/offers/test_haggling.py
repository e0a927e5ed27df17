from datetime import timedelta

import pytest

from economy.base import clock
from economy.catalog.models import ItemDef
from economy.ledger import freezes, locks
from economy.ledger.debts import PlayerInDebt
from economy.players.identity import PlayerFrozen
from economy.players.models import Notification
from offers import buy_orders, errors, haggling, inbox, listings, sales, sweeps
from offers.models import Listing, Offer, Sale
from tests.support import make, races
from tests.support.make import AGENT, ALICE, BOB, CAROL, DAVE, HAT


@pytest.fixture
def hat():
    make.money(BOB, 1000)
    return make.listed(ALICE)


def accept(offer):
    return haggling.accept_offer(seller=offer.seller_id, offer_id=offer.pk)


def status(offer):
    return Offer.objects.get(pk=offer.pk).status


def told(steamid):
    return list(
        Notification.objects.filter(player=steamid).order_by("pk").values_list("kind", flat=True)
    )


def test_accepting_moves_item_money_and_fee_and_closes_rivals(hat):
    offer, rival = make.offer(BOB, hat), make.offer(CAROL, hat, price=0)

    receipt = accept(offer)

    assert (receipt.price, receipt.fee, receipt.quantity) == (900, 45, 1)
    assert (make.wallet(ALICE), make.wallet(BOB)) == (855, 100)
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([], [(HAT, 1)])
    assert receipt.asset_id != hat.pk
    assert (status(offer), status(rival)) == (1, -3)
    assert told(ALICE) == ["item_sold"]
    assert (told(BOB), told(CAROL)) == (["offer_accepted"], ["offer_ended"])


def test_an_offer_is_for_one_unit_of_a_stack():
    stack = make.listed(ALICE, quantity=2)
    offers = [make.offer(buyer, stack, price=0) for buyer in (BOB, CAROL, DAVE)]

    accept(offers[0])
    assert [status(each) for each in offers] == [1, 0, 0]
    accept(offers[1])

    assert [status(each) for each in offers] == [1, 1, -3]
    assert make.holdings(BOB) == make.holdings(CAROL) == [(HAT, 1)]


def test_funds_are_checked_not_held(hat):
    offers = [make.offer(BOB, each, price=1000) for each in (hat, make.listed(CAROL))]
    assert make.wallet(BOB) == 1000

    accept(offers[0])

    assert [each.status for each in inbox.read_sent(BOB).rows] == [-1, 1]


def test_a_listing_that_drops_below_an_offer_charges_the_lower_price(hat):
    offer = make.offer(BOB, hat)
    listings.list_assets(seller=ALICE, asset_ids=[hat.pk], price=500)
    make.money(BOB, -500)

    assert accept(offer).price == 500
    assert make.wallet(BOB) == 0


def test_a_listing_that_rises_keeps_its_offers_at_their_price(hat):
    offer = make.offer(BOB, hat)
    listings.list_assets(seller=ALICE, asset_ids=[hat.pk], price=5000)

    assert accept(offer).price == 900


def test_an_offer_may_equal_the_best_bid_but_not_fall_below_it(hat):
    make.money(CAROL, 800)
    buy_orders.place(buyer=CAROL, itemdefid=HAT, price=800, quantity=1)

    with pytest.raises(errors.HigherBuyOrder):
        make.offer(BOB, hat, price=799)
    assert status(make.offer(BOB, hat, price=800)) == 0


@pytest.mark.parametrize(
    ("is_late", "is_gone", "expected"), [(True, True, -2), (False, True, -3), (False, False, -1)]
)
def test_expiry_comes_before_the_item_and_the_item_before_funds(hat, is_late, is_gone, expected):
    offer = make.offer(BOB, hat)
    make.money(BOB, -1000)
    if is_gone:
        make.consumed(hat.pk)

    moment = offer.expires_at - timedelta(microseconds=0 if is_late else 1)
    with clock.at(moment), pytest.raises(errors.OfferNotOpen):
        accept(offer)

    assert status(offer) == expected


def test_a_closed_offer_stays_closed(hat):
    offer = make.offer(BOB, hat)
    make.money(BOB, -1000)
    inbox.read_sent(BOB)
    make.money(BOB, 1000)

    with pytest.raises(errors.OfferNotOpen):
        accept(offer)
    with clock.at(offer.expires_at):
        sweeps.sweep()

    assert status(offer) == -1


def test_an_invalid_offer_that_is_not_yet_swept_behaves_as_closed(hat, settings):
    settings.OFFER_MAX_ACTIVE = 1
    stale = make.offer(BOB, hat)

    with clock.at(stale.expires_at):
        assert inbox.count_unread(ALICE) == 0
        fresh = make.offer(BOB, hat)
        assert inbox.count_unread(ALICE) == 1

    assert (status(stale), status(fresh)) == (-2, 0)


@pytest.mark.parametrize(
    "close",
    [
        lambda pk: haggling.decline_offer(seller=ALICE, offer_id=pk),
        lambda pk: haggling.remove_offer(buyer=BOB, offer_id=pk),
    ],
)
def test_an_expired_offer_can_be_neither_declined_nor_removed(hat, close):
    offer = make.offer(BOB, hat)

    with clock.at(offer.expires_at), pytest.raises(errors.OfferNotOpen):
        close(offer.pk)

    assert status(offer) == -2


@pytest.mark.parametrize(
    "take",
    [
        lambda hat: make.escrowed(hat.pk),
        lambda hat: listings.unlist_assets(seller=ALICE, asset_ids=[hat.pk]),
        lambda hat: ItemDef.objects.update(tradable=False),
        lambda hat: haggling.set_barred(itemdefid=HAT, barred=True),
        lambda hat: freezes.freeze(steamid=ALICE, actor=AGENT),
    ],
    ids=["traded", "unlisted", "untradable", "barred", "frozen"],
)
def test_an_offer_ends_with_its_item(hat, take):
    offer = make.offer(BOB, hat)

    take(hat)

    assert inbox.read_received(ALICE).rows == []
    assert (status(offer), told(BOB)) == (-3, ["offer_ended"])


def test_listing_again_revives_no_offer(hat):
    offer = make.offer(BOB, hat)
    listings.unlist_assets(seller=ALICE, asset_ids=[hat.pk])
    listings.list_assets(seller=ALICE, asset_ids=[hat.pk], price=1000)

    with pytest.raises(errors.OfferNotOpen):
        accept(offer)


def test_a_frozen_buyer_loses_their_offers_and_makes_no_more(hat):
    offer = make.offer(BOB, hat)

    freezes.freeze(steamid=BOB, actor=AGENT)

    assert status(offer) == 3
    with pytest.raises(PlayerFrozen):
        make.offer(BOB, hat)


def test_a_debtor_cannot_accept(hat):
    top_up = make.money(ALICE, 500)
    make.money(ALICE, -500)
    make.rolled_back(top_up)
    offer = make.offer(BOB, hat)

    with pytest.raises(PlayerInDebt):
        accept(offer)

    assert status(offer) == 0


def test_a_sale_that_fails_halfway_leaves_nothing_and_can_be_tried_again(hat, monkeypatch):
    offer = make.offer(BOB, hat)
    post = sales.post

    def post_then_crash(draft):
        post(draft)
        raise ConnectionError

    with monkeypatch.context() as patch, pytest.raises(ConnectionError):
        patch.setattr(sales, "post", post_then_crash)
        accept(offer)
    assert (make.wallet(BOB), make.holdings(ALICE)) == (1000, [(HAT, 1)])
    assert Listing.objects.get().quantity == 1

    accept(offer)

    assert (make.wallet(BOB), make.holdings(BOB), Sale.objects.count()) == (100, [(HAT, 1)], 1)


@pytest.mark.parametrize("page", [0, 1])
def test_offers_that_ended_unseen_take_no_place_on_a_page(hat, page):
    live = [make.offer(buyer, hat, price=0).pk for buyer in (1, 2)]
    with clock.at(clock.now() - timedelta(days=1)):
        make.offer(3, hat, price=0)

    found = inbox.read_received(ALICE, page=page, count=1)
    assert [each.id for each in found.rows] == [live[1 - page]]


def test_an_invalid_offer_reads_as_closed_while_another_transaction_has_it(hat):
    offer = make.offer(BOB, hat)
    make.consumed(hat.pk)

    with locks.transaction():
        Offer.objects.select_for_update().get(pk=offer.pk)
        received, [sent] = races.race(
            lambda: inbox.read_received(ALICE).rows, lambda: inbox.read_sent(BOB).rows
        )

    assert (received, sent.status, status(offer)) == ([], -3, 0)

from datetime import timedelta

import pytest

from economy.base import clock
from economy.base.errors import InvalidInput
from economy.ledger import freezes
from economy.ledger.assets import AssetNotHeld, AssetSettling
from economy.ledger.models import Asset, Kind
from economy.ledger.postings import InsufficientFunds
from economy.players.identity import PlayerFrozen
from economy.players.models import Player
from offers import book, errors, listings, pricing
from offers.models import Listing
from tests.support import make
from tests.support.make import AGENT, ALICE, BOB, HAT


def put_up(*stacks, price=1000, amount=None):
    ids = [stack.pk for stack in stacks]
    return listings.list_assets(seller=ALICE, asset_ids=ids, price=price, amount=amount)


def on_sale():
    return list(book.listings_of(HAT).values_list("asset", "price", "quantity"))


def soon():
    return clock.now() + timedelta(hours=1)


@pytest.mark.parametrize(
    ("rate", "fees"),
    [
        (500, {0: 0, 1: 0, 2: 1, 39: 1, 40: 2, 150: 7, 5_000_000: 250_000}),
        (0, {1: 0, 2: 0, 5_000_000: 0}),
        (10_000, {1: 1, 150: 150}),
    ],
)
def test_the_fee_rounds_down_but_is_at_least_a_cent(settings, rate, fees):
    settings.MARKET_FEE_BPS = rate

    assert {price: pricing.fee_per_unit(price) for price in fees} == fees


def test_the_fee_is_per_unit():
    make.money(BOB, 390)

    make.sale(ALICE, BOB, make.asset(ALICE, quantity=10).pk, price=39, amount=10)

    assert (make.wallet(ALICE), make.wallet(BOB)) == (380, 0)


@pytest.mark.parametrize(
    ("unfit", "refusal"),
    [
        (lambda: make.asset(ALICE, make.itemdef(7, tradable=False).pk), errors.CannotList),
        (lambda: make.asset(ALICE, is_sandbox=True), errors.CannotList),
        (lambda: make.asset(ALICE, tradable_after=soon()), errors.CannotList),
        (lambda: make.asset(ALICE, settles_at=soon()), AssetSettling),
        (lambda: make.asset(BOB), AssetNotHeld),
    ],
    ids=["untradable", "sandbox", "trade-locked", "settling", "another's"],
)
def test_one_unfit_asset_stops_them_all(unfit, refusal):
    with pytest.raises(refusal):
        put_up(make.asset(ALICE), unfit())

    assert not Listing.objects.exists()


def test_a_trade_lock_ends_on_time():
    hat = make.asset(ALICE, tradable_after=soon())

    with clock.at(hat.tradable_after):
        put_up(hat)

    assert on_sale() == [(hat.pk, 1000, 1)]


def test_a_frozen_player_neither_lists_nor_buys():
    own, other = make.listed(ALICE), make.listed(BOB)
    freezes.freeze(steamid=ALICE, actor=AGENT)

    with pytest.raises(PlayerFrozen):
        put_up(own)
    with pytest.raises(PlayerFrozen):
        listings.buy(buyer=ALICE, asset_id=other.pk, price=1000)
    assert on_sale() == [(other.pk, 1000, 1)]


def test_prices_run_from_a_cent_to_five_million():
    hat = make.asset(ALICE)
    for price in 0, 5_000_001:
        with pytest.raises(errors.InvalidPrice):
            put_up(hat, price=price)
    for price in 1, 5_000_000:
        put_up(hat, price=price)
        assert on_sale() == [(hat.pk, price, 1)]


def test_one_call_lists_some_and_reprices_others():
    old, new = make.asset(ALICE, quantity=5), make.asset(ALICE, quantity=3)
    put_up(old, amount=2)
    listing_id = Listing.objects.get().pk

    put_up(old, new, new, price=700)

    assert on_sale() == [(old.pk, 700, 2), (new.pk, 700, 3)]
    assert book.get_listing(old.pk).pk == listing_id
    with pytest.raises(errors.CannotList, match="holds only 3"):
        put_up(old, new, amount=4)
    with pytest.raises(InvalidInput):
        put_up()


def test_only_asking_for_less_at_the_same_price_keeps_a_listing_in_its_place():
    first, second = make.listed(ALICE, quantity=3), make.listed(ALICE)

    put_up(first, amount=2)
    assert on_sale()[0][0] == first.pk
    put_up(first, amount=3)
    assert on_sale()[0][0] == second.pk


def test_a_listing_shrinks_with_its_stack_and_never_regrows():
    stack = make.listed(ALICE, quantity=5)

    make.consumed(stack.pk, 2)
    make.posting(Kind.GRANT, [ALICE], lambda draft: draft.mint_onto(stack, 9, tradable_after=None))

    assert on_sale() == [(stack.pk, 1000, 3)]


@pytest.mark.parametrize(("tags", "properties"), [(["paint:red"], {}), ([], {"kills": 1})])
def test_a_change_to_the_item_ends_its_listing(tags, properties):
    hat = make.listed(ALICE)

    make.posting(
        Kind.MODIFY, [ALICE], lambda draft: draft.modify(hat, tags=tags, properties=properties)
    )

    assert on_sale() == []


def test_buying_is_guarded_by_the_price_that_the_buyer_saw():
    make.money(BOB, 20_000)
    hat = make.listed(ALICE, price=100)
    put_up(hat, price=10_000)

    with pytest.raises(errors.PriceChanged):
        listings.buy(buyer=BOB, asset_id=hat.pk, price=100)
    assert make.wallet(BOB) == 20_000

    put_up(hat, price=60)
    assert listings.buy(buyer=BOB, asset_id=hat.pk, price=100).price == 60
    assert make.wallet(BOB) == 19_940


def test_buying_part_of_a_stack():
    make.money(BOB, 2999)
    stack = make.asset(ALICE, quantity=9)
    put_up(stack, amount=3)
    for buyer, amount, refusal in (
        (BOB, 4, errors.NotEnoughListed),
        (BOB, 3, InsufficientFunds),
        (ALICE, 1, errors.OwnItem),
    ):
        with pytest.raises(refusal):
            listings.buy(buyer=buyer, asset_id=stack.pk, price=1000, amount=amount)

    listings.buy(buyer=BOB, asset_id=stack.pk, price=1000, amount=2)

    assert on_sale() == [(stack.pk, 1000, 1)]
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([(HAT, 7)], [(HAT, 2)])


@pytest.mark.parametrize(("hours_since_top_up", "is_locked"), [(71, True), (72, False)])
def test_fresh_credit_buys_trade_locked_items(hours_since_top_up, is_locked):
    make.money(BOB, 1000)
    now = clock.now()
    Player.objects.filter(pk=BOB).update(last_top_up_at=now - timedelta(hours=hours_since_top_up))

    with clock.at(now):
        receipt = make.sale(ALICE, BOB, make.asset(ALICE).pk)

    expected = now + timedelta(hours=72) if is_locked else None
    assert Asset.objects.get(pk=receipt.asset_id).tradable_after == expected

from datetime import UTC, datetime

import pytest

from economy.base import clock
from economy.catalog import prices
from economy.catalog.prices import Price
from tests.support import make

SALE = "20270110T000000Z-20270103T000000Z"


def january(day):
    return datetime(2027, 1, day, tzinfo=UTC)


def on_offer():
    return {item.itemdef.pk: item.prices for item in prices.store_prices()}


def bundle(itemdefid, contents, **properties):
    defaults = {"type": "bundle", "bundle": contents, "price_category": "1;VLV0"}
    return make.itemdef(itemdefid, **defaults | properties)


@pytest.mark.parametrize(("tier", "cents"), [(25, 25), (50, 49), (75, 75), (10_000, 9999)])
def test_a_tier_is_priced_in_dollars_and_never_converted(tier, cents):
    make.itemdef(1, price_category=f"1;VLV{tier}")
    assert on_offer() == {1: {"USD": Price(cents)}}


def test_an_amount_that_steam_cannot_charge_is_no_price():
    hat = make.itemdef(1, price="1;USD99,JPY120,KRW150000,TRY500,XXX5,EUR0")
    assert on_offer() == {1: {"USD": Price(99), "KRW": Price(150_000)}}
    assert prices.price_of(hat, "KRW") == Price(150_000)
    assert prices.price_of(hat, "JPY") is None


@pytest.mark.parametrize(
    "properties",
    [
        {"hidden": True},
        {"store_hidden": True},
        {"type": "generator"},
        {"price": "99;USD"},
        {"price": "1;VLV0"},
    ],
)
def test_what_is_not_for_sale(properties):
    hat = make.itemdef(1, **{"price": "1;USD99"} | properties)
    assert on_offer() == {}
    assert prices.price_of(hat, "USD") is None


@pytest.mark.parametrize(("day", "is_on"), [(2, False), (3, True), (9, True), (10, False)])
def test_a_sale_cuts_its_own_currencies_from_its_start_until_its_end(day, is_on):
    make.itemdef(1, price=f"1;USD250,EUR200;{SALE}USD125")
    with clock.at(january(day)):
        dollars = Price(125, 250, january(10)) if is_on else Price(250)
        assert on_offer() == {1: {"USD": dollars, "EUR": Price(200)}}


def test_the_first_of_overlapping_sales_wins_and_a_rise_is_no_sale():
    make.itemdef(1, price=f"1;USD250,EUR200;{SALE}USD100;{SALE}USD50,EUR300")
    with clock.at(january(5)):
        assert on_offer() == {1: {"USD": Price(100, 250, january(10)), "EUR": Price(300)}}


def test_a_bundle_costs_its_parts_less_the_discount_on_each_currencys_step():
    make.itemdef(1, price="1;USD99,JPY10100,EUR90", store_hidden=True)
    make.itemdef(2, price="1;USD250,JPY25000", store_hidden=True)
    pack = bundle(3, "1x2;2", purchase_bundle_discount=15)
    assert on_offer() == {3: {"USD": Price(380), "JPY": Price(38_400)}}
    assert prices.price_of(pack, "USD") == Price(380)


def test_a_part_that_is_not_sold_alone_still_has_its_own_prices():
    part = make.itemdef(1, price="1;USD99", store_hidden=True)
    assert prices.own_prices(part) == {"USD": Price(99)}


def test_a_bundle_with_its_own_price_ignores_parts_and_discount():
    make.itemdef(1)
    bundle(2, "1", price="1;USD500", use_bundle_price=True, purchase_bundle_discount=50)
    assert on_offer() == {2: {"USD": Price(500)}}


def test_a_parts_sale_reaches_the_bundles_around_it():
    make.itemdef(1, price=f"1;USD200;{SALE}USD100")
    bundle(2, "1x2")
    outer = bundle(3, "2;1")
    with clock.at(january(5)):
        assert prices.price_of(outer, "USD") == Price(300, 600, january(10))


@pytest.mark.parametrize("contents", ["1;2", "1;404", "1;3", "", "1x4294967295"])
def test_a_bundle_that_cannot_be_summed_is_not_for_sale(contents):
    make.itemdef(1, price="1;USD99")
    make.itemdef(2)
    bundle(3, contents)
    assert list(on_offer()) == [1]


def test_queries_do_not_grow_with_the_store(django_assert_num_queries):
    for number in range(10):
        make.itemdef(number, price="1;USD99", store_tags="hats; new")
        bundle(100 + number, f"{number}x2")
    with django_assert_num_queries(1):
        assert len(prices.store_prices()) == 20
    with django_assert_num_queries(2):
        hat, *packs = prices.store_prices([1, 102, 103, 404])
    assert hat.tags == ["hats", "new"]
    assert [pack.prices for pack in packs] == [{"USD": Price(198)}] * 2

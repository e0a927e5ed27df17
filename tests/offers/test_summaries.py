from datetime import timedelta

import pytest

from economy.base import clock
from economy.ledger.models import Asset, Kind, Origin
from offers import buy_orders, listings, summaries
from offers.search import upkeep
from offers.summaries import Filters, Quote, Sort, Tier, Units
from tests.support import make
from tests.support.make import ALICE, BOB, HAT


@pytest.fixture
def market():
    make.itemdef(1, name="Red Hat", tags="rarity:rare;slot:head")
    make.itemdef(2, name="Blue Hat", tags="rarity:common;slot:head")
    make.itemdef(3, name="Axe 100%", tags="rarity:rare;slot:hand")
    make.listed(ALICE, 300, 1)
    make.listed(ALICE, 200, 1, quantity=4)
    make.listed(ALICE, 900, 2)


def shown(sort=Sort.NAME, **filters):
    return [card.itemdef.pk for card in summaries.cards(Filters(**filters), sort=sort).rows]


def test_a_card_has_the_lowest_price_and_the_units_for_sale(market):
    rows = summaries.cards(Filters()).rows

    assert [(card.itemdef.pk, card.lowest_price, str(card.for_sale)) for card in rows] == [
        (2, 900, "1"),
        (1, 200, "5"),
        (3, None, "0"),
    ]


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"search": "hat RED"}, [1]),
        ({"search": "%"}, [3]),
        ({"tags": ["rarity:rare", "rarity:common"]}, [3, 2, 1]),
        ({"tags": ["rarity:rare", "slot:head"]}, [1]),
        ({"least_price": 201}, [2]),
        ({"most_price": 200}, [1]),
        ({"only_for_sale": True}, [2, 1]),
    ],
)
def test_filters(market, filters, expected):
    assert shown(**filters) == expected
    assert summaries.count_cards(Filters(**filters)) == len(expected)


def test_sorting_puts_items_without_a_price_or_a_sale_last(market):
    make.money(BOB, 1000)
    make.sale(ALICE, BOB, make.asset(ALICE, 1).pk)

    assert shown(Sort.CHEAPEST) == [1, 2, 3]
    assert shown(Sort.DEAREST) == [2, 1, 3]
    assert shown(Sort.RECENTLY_SOLD) == [1, 3, 2]


def test_pages_of_cards_take_three_queries(market, django_assert_num_queries):
    upkeep.catch_up()
    with django_assert_num_queries(3):
        first = summaries.cards(Filters(), count=2)
    second = summaries.cards(Filters(), count=2, page=1)

    assert (len(first.rows), first.has_next) == (2, True)
    assert (len(second.rows), second.has_next) == (1, False)


def test_facets_count_items_by_tag(market):
    assert summaries.tag_facets() == [
        ("rarity", [("rarity:common", "common", 1), ("rarity:rare", "rare", 2)]),
        ("slot", [("slot:hand", "hand", 1), ("slot:head", "head", 2)]),
    ]


def test_a_long_book_is_counted_only_so_far():
    make.listed(ALICE, 101)
    count = summaries.MOST_RESTING_COUNTED + 1
    stacks = [Asset(itemdef_id=HAT, owner_id=ALICE, origin=Origin.GRANT) for _ in range(count)]
    make.posting(Kind.GRANT, [ALICE], lambda draft: [draft.mint(each, 5) for each in stacks])
    listings.list_assets(seller=ALICE, asset_ids=[each.pk for each in stacks], price=100)

    assert str(summaries.units_for_sale([HAT])[HAT]) == "1,000+"
    assert [str(tier.units) for tier in summaries.ask_tiers(HAT)] == ["1,000+", "1"]


def test_tiers_run_from_the_best_price_and_the_last_holds_the_rest():
    for price in 500, 500, 600, 700, 800:
        make.listed(ALICE, price, quantity=2)
    for buyer, price in enumerate([100, 200, 300, 400, 400], start=1):
        make.money(buyer, 1200)
        buy_orders.place(buyer=buyer, itemdefid=HAT, price=price, quantity=3)

    assert summaries.ask_tiers(HAT, depth=2) == [
        Tier(500, Units(4), False),
        Tier(600, Units(2), False),
        Tier(700, Units(4), True),
    ]
    assert summaries.bid_tiers(HAT, depth=2) == [
        Tier(400, Units(6), False),
        Tier(300, Units(3), False),
        Tier(200, Units(6), True),
    ]


def test_a_reversed_sale_is_not_a_recent_one():
    make.money(BOB, 1000)
    yesterday = clock.now() - timedelta(days=1)
    with clock.at(yesterday):
        kept = make.sale(ALICE, BOB, make.asset(ALICE).pk, price=100)
    make.rolled_back(make.sale(ALICE, BOB, make.asset(ALICE).pk, price=200).sale_id)

    assert [sale.pk for sale in summaries.recent_sales(HAT)] == [kept.sale_id]
    assert summaries.quotes([HAT]) == {HAT: Quote(HAT, None, None, 100, yesterday)}

import pytest
from django.utils import translation

from economy.catalog.models import ItemDef
from marketplace.support import search
from offers import buy_orders, listings, statements, summaries
from offers.search import queries, upkeep
from offers.summaries import Filters, Sort
from tests.support import make
from tests.support.make import ALICE, BOB
from tests.support.visitors import Visitor


def shown(sort=Sort.NAME, **filters):
    return [card.itemdef.pk for card in summaries.cards(Filters(**filters), sort=sort).rows]


def test_every_search_finds_an_item_by_any_of_its_names():
    make.itemdef(1, name="Warden's Épée", name_german="Wächterdegen", name_schinese="守望者的重剑")
    make.itemdef(2, name="Zither")
    make.money(BOB, 10_000)
    for itemdefid in 1, 2:
        make.sale(ALICE, BOB, make.asset(ALICE, itemdefid).pk)
        buy_orders.place(buyer=BOB, itemdefid=itemdefid, price=5, quantity=1)
    bob = Visitor(BOB, "Bob")

    for typed in "epee", "warden\u2019s", "DEGEN", "waechter", "望者", "剑", "epee warden":
        assert shown(search=typed) == [1], typed
        assert [each.pk for each in search.find(typed)["itemdef"]] == [1]
        assert [each.itemdef_id for each in buy_orders.placed_by(BOB, search=typed)] == [1]
        assert [each.itemdef_id for each in statements.sales_of(ALICE, search=typed)] == [1]
        inventory = bob.open("/my/inventory/", q=typed)
        assert "Épée" in inventory
        assert "Zither" not in inventory


def test_the_desk_finds_a_player_by_any_part_of_their_name():
    Visitor(ALICE, "风暴船长 Zoë")
    Visitor(BOB, "Zoé")

    assert [each.pk for each in search.find("暴船")["player"]] == [ALICE]
    assert [each.pk for each in search.find("zoe")["player"]] == [BOB, ALICE]


def test_items_sort_by_the_name_in_the_readers_language(settings):
    make.itemdef(1, name="Zither", name_german="Ähre", name_french="Flûte")
    make.itemdef(2, name="eSports")
    make.itemdef(3, name="Éclair", name_french="Tarte")

    assert shown() == [3, 2, 1]
    with translation.override("de"):
        assert shown() == [1, 3, 2]
    settings.LANGUAGES = [("en", "English"), ("fr", "Français")]
    upkeep.follow_languages()
    with translation.override("fr"):
        assert shown() == [2, 1, 3]


def test_the_order_follows_each_change_at_once():
    first, second = make.listed(ALICE, 100, 1), make.listed(ALICE, 200, 2)
    assert shown(Sort.CHEAPEST) == [1, 2]
    listings.list_assets(seller=ALICE, asset_ids=[first.pk], price=300)
    assert shown(Sort.CHEAPEST) == [2, 1]
    make.money(BOB, 200)
    sale = listings.buy(buyer=BOB, asset_id=second.pk, price=200)
    assert (shown(Sort.RECENTLY_SOLD), shown(only_for_sale=True)) == ([2, 1], [1])
    make.rolled_back(sale.sale_id)
    assert shown(Sort.RECENTLY_SOLD) == [1, 2]
    make.consumed(first.pk)
    assert shown(only_for_sale=True) == []
    ItemDef.objects.filter(pk=1).update(hidden=True)
    assert (shown(), summaries.count_cards(Filters())) == ([2], 1)


@pytest.mark.parametrize("filters", [Filters(search="hat"), Filters(tags=["slot:head"])])
def test_pages_join_up_where_the_front_of_the_order_runs_out(monkeypatch, filters):
    monkeypatch.setattr(queries, "FRONT_PER_ROW", 2)
    hats = [1, 2, 3, 14, 15]
    for number in range(1, 16):
        name, slot = ("Hat", "head") if number in hats else ("Axe", "hand")
        make.itemdef(number, name=f"{number} {name}", tags=f"slot:{slot}")

    pages = [queries.find(filters, sort=Sort.NAME, page=page, count=2) for page in range(3)]

    assert [page.rows for page in pages] == [[1, 2], [3, 14], [15]]
    assert [page.has_next for page in pages] == [True, True, False]

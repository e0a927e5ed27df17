import json
from datetime import UTC, datetime, timedelta

import pytest

from economy.base import clock
from economy.catalog import importing
from economy.catalog.models import ItemDef
from economy.game_api import reads
from tests.support import make
from tests.support.game_server import answer_of, items, refused, send, stacks
from tests.support.make import ALICE, BOB, HAT

ORE = 200
TOMORROW = clock.now() + timedelta(days=1)


def itemdefs(**fields):
    return json.loads(answer_of(send("GetItemDefs", **fields))["itemdef_json"])


def itemdefids(**fields):
    return [int(row["itemdefid"]) for row in itemdefs(**fields)]


def test_an_inventory_holds_only_what_the_player_has_now():
    make.asset(BOB)
    make.escrowed(make.asset(ALICE, ORE, 5).pk, 2)
    make.consumed(make.asset(ALICE).pk)
    make.listed(ALICE)
    assert stacks(items("GetInventory")) == [(ORE, 3), (HAT, 1)]
    assert items("GetInventory", steamid=1) == []


def test_get_quantity_counts_what_can_be_spent_unless_forced():
    make.asset(ALICE, ORE, 5), make.asset(ALICE, ORE, 2, tradable_after=TOMORROW)
    make.asset(ALICE, ORE, 10, settles_at=TOMORROW), make.asset(ALICE), make.asset(BOB)
    assert answer_of(send("GetQuantity", itemdefid=[ORE, HAT, 777])) == {
        "success": True,
        "quantity": 8,
        "quantities": [
            {"itemdefid": "200", "quantity": 7},
            {"itemdefid": "100", "quantity": 1},
            {"itemdefid": "777", "quantity": 0},
        ],
    }
    assert answer_of(send("GetQuantity", itemdefid=ORE, force=1))["quantity"] == 17


def test_a_definition_has_its_properties_and_what_steam_adds():
    with clock.at(datetime(2027, 3, 4, 5, 6, 7, tzinfo=UTC)):
        make.itemdef(7, hidden=True, slot={"of": "head"})
    assert itemdefs(itemdefids=[7]) == [
        {
            **{"appid": "480", "itemdefid": "7", "type": "item", "quantity": 0, "workshopid": "0"},
            **dict.fromkeys(("name", "market_name", "market_hash_name"), "Hat 7"),
            **dict.fromkeys(("tradable", "marketable", "hidden"), True),
            **dict.fromkeys(("bundle", "price", "description"), ""),
            **dict.fromkeys(("modified", "date_created"), "20270304T050607Z"),
            "Timestamp": "2027-03-04T05:06:07.0000000Z",
            "slot": {"of": "head"},
            "flags": 0,
        }
    ]


def test_a_saved_reply_imports_as_no_change():
    make.itemdef(7, workshopid=2**64 - 1, price="1;USD99", tags="a:b", market_name="Other")
    report = importing.preview_import(send("GetItemDefs").content)
    assert [warning.field for warning in report.warnings] == ["market_name"]
    assert (report.added, report.changed, report.unchanged) == ([], [], 4)


def test_a_name_that_repeats_the_english_one_comes_back():
    importing.import_catalog(b'[{"itemdefid": 7, "name": "Cap", "name_english": "Cap"}]')
    assert itemdefs(itemdefids=[7])[0]["name"] == "Cap"
    assert importing.preview_import(send("GetItemDefs").content).changed == []


def test_definitions_are_filtered():
    make.itemdef(7, workshopid=2**64 - 1)
    ItemDef.objects.filter(pk__in=[7, ORE]).update(modified_at=datetime(2040, 1, 1, tzinfo=UTC))
    assert itemdefids(modifiedsince="", itemdefids="", workshopids="") == [7, 100, 200, 300]
    assert itemdefids(itemdefids=[300, 100, 2**64 - 1]) == [100, 300]
    assert itemdefids(workshopids=str(2**64 - 1)) == [7]
    assert itemdefids(workshopids=[2**64 - 1], itemdefids=[HAT]) == [7, HAT]
    assert itemdefids(modifiedsince="20400101T000000Z") == [7, ORE]
    assert itemdefids(modifiedsince="20400101T000001Z") == []
    assert itemdefids(modifiedsince="20390101T000000Z", itemdefids=[HAT, ORE]) == [ORE]
    assert refused("GetItemDefs", modifiedsince="2040-01-01")[0] == 400


def test_a_reply_is_stale_only_as_far_as_the_caller_allows(monkeypatch):
    monkeypatch.setattr(reads, "_whole_catalog", reads._WholeCatalog())
    assert len(itemdefs(cache_max_age_seconds=60)) == 3
    make.itemdef(7)
    assert (len(itemdefs(cache_max_age_seconds=60)), len(itemdefs())) == (3, 4)
    assert itemdefids(cache_max_age_seconds=60, itemdefids=7) == [7]
    with clock.at(clock.now() + timedelta(seconds=61)):
        assert len(itemdefs(cache_max_age_seconds=60)) == 4


@pytest.mark.parametrize("currency", [{"ecurrency": 3}, {"currency_code": "eur"}])
def test_the_price_sheet_is_in_the_currency_asked_for(currency):
    make.itemdef(7, price="1;USD99,EUR89")
    make.itemdef(8, price="1;EUR200;20900101T000000Z-20200101T000000ZEUR150")
    make.itemdef(9, price="1;USD99")
    assert answer_of(send("GetPriceSheet", appid=None, **currency)) == {
        "success": True,
        "ecurrency": 3,
        "currency_code": "EUR",
        "prices": [
            {"itemdefid": "7", "price": 89},
            {
                "itemdefid": "8",
                "price": 150,
                "original_price": 200,
                "sale_ends": "20900101T000000Z",
            },
        ],
    }


def test_the_price_sheet_is_in_dollars_by_default():
    assert answer_of(send("GetPriceSheet"))["currency_code"] == "USD"
    assert refused("GetPriceSheet", ecurrency=999)[0] == 400

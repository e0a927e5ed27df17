import json
from datetime import UTC, datetime, timedelta
from functools import partial

import pytest
from django.conf import settings

from economy.base import clock
from economy.catalog import importing
from economy.ledger import debts, freezes, holders
from economy.ledger.models import Kind
from economy.players.models import Player
from tests.support import make
from tests.support.asset_server import call, ok, set_unowned
from tests.support.make import AGENT, ALICE, BOB, HAT

NOON = datetime(2031, 5, 1, 12, tzinfo=UTC)


def contexts(steamid=ALICE, **more):
    return ok("GetContexts", **{"steamid": steamid, "parent": 0, "category": "trading"} | more)


def contents(steamid=ALICE):
    return ok("GetContextContents", steamid=steamid, contextid=2)


def class_parameters(pairs):
    parameters = {"class_count": len(pairs)}
    for number, pair in enumerate(pairs):
        parameters |= {f"class_name{number}": pair["name"], f"class_value{number}": pair["value"]}
    return parameters


def appearance(pairs=None, **more):
    """Of Alice's one item, unless a class is given."""
    pairs = pairs or contents()["assets"][0]["class"]
    return ok("GetAssetClassInfo", **class_parameters(pairs), **more)["asset"]


def test_the_backpack_lists_items_and_game_currencies_but_not_the_wallet(gold):
    stack = make.asset(ALICE, quantity=5)
    make.itemdef(300, game_only=True)
    make.asset(ALICE, 300)
    make.consumed(make.asset(ALICE).pk)
    make.escrowed(make.asset(ALICE).pk)
    make.asset(BOB)
    make.money(ALICE, 500)
    make.money(ALICE, 2**40, gold)

    items = [{"id": stack.pk, "class": [{"name": "def_index", "value": "100"}], "amount": 5}]
    assert contents() == {
        "success": True,
        "assets": items,
        "currency": [{"id": gold, "amount": 2**40}],
    }
    assert ok("GetExportedAssets", steamid=ALICE, contextid=2)["assets"] == items
    assert contexts() == {
        "success": True,
        "contexts": [
            {"id": 2, "name": "Backpack", "nested": False, "asset_count": 2, "user_facing": True}
        ],
        "alerts": [],
        "trade_permissions": "FULL",
    }


def test_a_stranger_has_an_empty_backpack_and_reading_it_makes_no_player():
    assert contexts()["contexts"][0]["asset_count"] == 0
    assert contents()["assets"] == []
    assert not Player.objects.exists()


def test_the_backpack_has_no_children_and_no_sibling():
    assert contexts(parent=2)["contexts"] == []
    assert call("GetContextContents", steamid=ALICE, contextid=1)["code"] == "unknown_context"


def test_our_own_words_follow_the_language_of_each_call():
    names = [contexts(language=each)["contexts"][0]["name"] for each in ("de_DE", "schinese", None)]
    assert names == ["Rucksack", "背包", "Backpack"]


def test_the_trade_window_stops_the_frozen_and_debtors():
    freezes.freeze(steamid=ALICE, actor=AGENT)
    make.posting(
        Kind.CHARGEBACK, [BOB], partial(debts.reclaim, steamid=BOB, amount=1, to=holders.SINK)
    )

    frozen, debtor = contexts(ALICE), contexts(BOB)

    assert (frozen["trade_permissions"], debtor["trade_permissions"]) == ("NONE", "RECEIVEONLY")
    assert "frozen" in frozen["alerts"][0]["text"]
    assert "debt" in debtor["alerts"][0]["text"]
    assert "trade_permissions" not in contexts(category="assets")


def test_an_asset_has_one_class_in_every_method_and_an_unowned_one_has_owner_0():
    hat, gone = make.asset(ALICE, tags=["color:red"], quantity=3), make.asset(ALICE)
    make.consumed(gone.pk)
    escrowed = set_unowned(ALICE, hat.pk)["new_assetid"]
    asked = [escrowed, gone.pk, 2**64 - 1, hat.pk]

    found = ok(
        "GetAssetClass",
        contextid=2,
        asset_count=4,
        **{f"asset{number}": each for number, each in enumerate(asked)},
    )

    [listed] = contents()["assets"]
    assert found["assets"] == [
        listed | {"id": escrowed, "amount": 1, "owner": 0},
        listed | {"owner": ALICE},
    ]


def test_an_inventory_of_any_size_takes_the_same_queries(django_assert_num_queries):
    for itemdefid in range(1, 21):
        make.asset(ALICE, itemdefid, properties={"kills": 1})

    with django_assert_num_queries(4):
        assert len(contents()["assets"]) == 20


def test_a_class_gives_the_whole_display():
    make.itemdef(
        name="Top Hat",
        display_type="Headgear",
        description="[b]Tall.[/b]\nNamed %nickname%",
        name_color="7D6D00",
        icon_url="/art/hat.png",
        icon_url_large="https://cdn.example/hat.png",
        tags="body_part:Très haut",
        commodity=True,
        market_tradable_restriction=7,
    )
    make.asset(ALICE, tags=["color:red"], properties={"nickname": "<i>[b]x", "secret": 1})

    assert contents()["assets"][0]["class"] == [
        {"name": "def_index", "value": "100"},
        {"name": "tags", "value": "color:red"},
        {"name": "property_nickname", "value": '"<i>[b]x"', "instance": True},
    ]
    assert appearance() == {
        "name": "Top Hat",
        "type": "Headgear",
        "name_color": "7D6D00",
        "icon_url": f"{settings.SITE_URL}/art/hat.png",
        "icon_url_large": "https://cdn.example/hat.png",
        "descriptions": [
            {"type": "text", "value": "Tall."},
            {"type": "text", "value": "Named <i>[b]x"},
        ],
        "tags": [
            {
                "internal_name": "Tr%C3%A8s%20haut",
                "category": "body_part",
                "name": "Très haut",
                "category_name": "Body part",
            },
            {"internal_name": "red", "category": "color", "name": "Red", "category_name": "Color"},
        ],
        "tradable": True,
        "marketable": True,
        "market_name": "Top Hat (Unique)",
        "market_hash_name": "Top Hat (Unique)",
        "commodity": False,
        "market_tradable_restriction": 7,
        "market_marketable_restriction": 7,
    }
    plain = appearance([{"name": "def_index", "value": HAT}])
    assert (plain["commodity"], plain["market_hash_name"]) == (True, "Top Hat")
    assert appearance(language="german")["market_hash_name"] == "Top Hat (Unique)"


def test_an_accessory_shows_its_icon_name_and_properties(django_assert_num_queries):
    make.itemdef(accessory_tag="badge")
    for itemdefid in range(131, 136):
        make.itemdef(
            itemdefid,
            name="Kill Counter",
            name_german="Zähler",
            icon_url="/counter.png",
            accessory_description_english="Kills: %kills%",
        )
        make.asset(ALICE, tags=[f"badge:{itemdefid}"], properties={"kills": 7, "secret": 1})

    with django_assert_num_queries(5):
        first, *_ = contents()["assets"]

    assert [each["name"] for each in first["class"]] == ["def_index", "tags", "property_kills"]
    shown = appearance(language="german")
    assert shown["descriptions"] == [
        {"type": "image", "value": f"{settings.SITE_URL}/counter.png"},
        {"type": "text", "value": "Zähler"},
        {"type": "text", "value": "Kills: 7"},
    ]
    assert [tag["name"] for tag in shown["tags"]] == ["Zähler"]


def test_a_crate_lists_its_contents_and_tags_have_their_labels():
    make.itemdef(1, name="Rare", name_color="0000FF")
    make.itemdef(2, name="Common")
    make.itemdef(3, name="Secret", hidden=True)
    make.itemdef(4, type="generator", bundle="1;2x9;3")
    make.itemdef(container_contents_generator=4, tags="pool:b7;rarity:r1")
    labels = [
        {"tag": "pool", "hidden": True},
        {"tag": "rarity", "name_german": "Seltenheit"},
        {"tag": "rarity:r1", "name": "Common", "name_german": "Häufig"},
    ]
    importing.import_catalog(json.dumps({"tag_labels": labels}).encode())

    shown = appearance([{"name": "def_index", "value": HAT}], language="german")

    lines = [line["value"] for line in shown["descriptions"]]
    assert lines == ["Kann enthalten:", "Common", "Rare", "Weitere Gegenstände: 1"]
    assert shown["descriptions"][2]["color"] == "0000FF"
    assert [(tag["category_name"], tag["name"]) for tag in shown["tags"]] == [
        ("Seltenheit", "Häufig")
    ]


@pytest.mark.parametrize(
    ("language", "name", "text"),
    [
        *((spelling, "Hut", "Hoch") for spelling in ("de_DE", "german", "de", "de_AT")),
        *((spelling, "帽子", "Tall") for spelling in ("zh_CN", "schinese", "zh-CN")),
        *((spelling, "Hat", "Tall") for spelling in ("en_US", "ko_KR", "klingon", None)),
    ],
)
def test_names_follow_the_language_but_the_hash_name_stays_english(language, name, text):
    translations = {"name_german": "Hut", "name_schinese": "帽子", "description_german": "Hoch"}
    make.itemdef(name="Hat", description="Tall", **translations)

    shown = appearance([{"name": "def_index", "value": HAT}], language=language)

    assert (shown["name"], shown["market_name"], shown["market_hash_name"]) == (name, name, "Hat")
    assert shown["descriptions"][0]["value"] == text


def test_a_trade_lock_shows_until_the_next_full_hour():
    make.asset(ALICE, tradable_after=NOON - timedelta(minutes=40))

    with clock.at(NOON - timedelta(hours=1)):
        cached_class, locked = contents()["assets"][0]["class"], appearance()
    with clock.at(NOON):
        assert appearance(cached_class) == appearance()
        assert appearance()["tradable"] is True

    assert (locked["tradable"], locked["marketable"]) == (False, False)
    assert locked["cache_expiration"] == "2031-05-01T12:00:00Z"
    assert locked["descriptions"][-1]["value"] == "Tradable after 2031-05-01 12:00 UTC"


def test_a_sandbox_item_is_never_shown_as_tradable():
    make.asset(ALICE, is_sandbox=True)

    shown = appearance()

    assert (shown["tradable"], shown["marketable"]) == (False, False)
    assert "cache_expiration" not in shown


def test_a_currency_has_a_class_too(gold):
    shown = appearance([{"name": "currencyid", "value": gold}])
    assert (shown["name"], shown["tradable"], shown["marketable"]) == ("Gold", True, False)


@pytest.mark.parametrize(
    ("name", "code"),
    [("def_index", "unknown_item"), ("currencyid", "unknown_currency"), ("x", "invalid_input")],
)
def test_a_class_that_is_not_ours_is_refused(name, code):
    parameters = class_parameters([{"name": name, "value": 99}])
    assert call("GetAssetClassInfo", **parameters)["code"] == code

from datetime import UTC, datetime

import pytest

from economy.base import clock
from tests.support import make
from tests.support.asset_server import call, ok

SALE = "20300108T000000Z-20300101T000000Z"


@pytest.fixture(autouse=True)
def _catalog():
    make.itemdef(5021, price="1;USD249,GBP199,EUR199,RUB7400", store_tags="Tools")
    make.itemdef(
        58,
        price=f"1;USD99,GBP59,EUR74,RUB3000;{SALE}USD74,GBP44,EUR55,RUB2250",
        store_tags="Weapons",
    )
    make.itemdef(
        647,
        price="1;USD749,GBP499,EUR549,RUB22400",
        store_tags="New;Misc",
        store_tags_english="New Releases",
        store_tags_german="Neuheiten;Sonstiges",
    )
    make.itemdef(
        9, price=f"1;USD50,CHF60;{SALE}USD40", store_tags="Headgear", store_tags_english="Hats"
    )
    make.itemdef(10, price="1;USD50", store_hidden=True, store_tags="Secret")
    make.itemdef(11)
    with clock.at(datetime(2030, 1, 2, tzinfo=UTC)):
        yield


def filtered(*values, name="def_index"):
    pairs = {f"class_name{n}": name for n in range(len(values))}
    return (
        pairs | {f"class_value{n}": v for n, v in enumerate(values)} | {"class_count": len(values)}
    )


def by_name(**parameters):
    return {each["name"]: each for each in ok("GetAssetPrices", **parameters)["assets"]}


def test_the_example_request_gives_the_examples_answer():
    result = ok("GetAssetPrices", appid=None, language="english", **filtered(5021, 58, 647))

    assert result["assets"] == [
        {
            "name": "58",
            "prices": {"USD": 74, "GBP": 44, "EUR": 55, "RUB": 2250},
            "original_prices": {"USD": 99, "GBP": 59, "EUR": 74, "RUB": 3000},
            "class": [{"name": "def_index", "value": "58"}],
            "tags": ["Weapons"],
        },
        {
            "name": "647",
            "prices": {"USD": 749, "GBP": 499, "EUR": 549, "RUB": 22400},
            "class": [{"name": "def_index", "value": "647"}],
            "tags": ["New", "Misc"],
        },
        {
            "name": "5021",
            "prices": {"USD": 249, "GBP": 199, "EUR": 199, "RUB": 7400},
            "class": [{"name": "def_index", "value": "5021"}],
            "tags": ["Tools"],
        },
    ]
    assert result["tags"] == {
        "Headgear": "Hats",
        "Misc": "Misc",
        "Weapons": "Weapons",
        "Tools": "Tools",
        "New": "New Releases",
    }
    assert {type(n) for each in result["assets"] for n in each["prices"].values()} == {int}


def test_without_filters_all_that_is_for_sale_is_listed():
    assert list(by_name()) == list(by_name(class_count=0)) == ["9", "58", "647", "5021"]


def test_a_filter_needs_its_name_as_well_as_its_value():
    result = ok("GetAssetPrices", **filtered(58, name="quality"))

    assert (result["assets"], len(result["tags"])) == ([], 5)


def test_a_currency_filter_leaves_out_what_has_no_price_in_it():
    [hat] = by_name(currency="chf").values()

    assert hat["prices"] == {"CHF": 60}
    assert "original_prices" not in hat
    assert by_name(currency="JPY") == {}


def test_original_prices_cover_the_same_currencies_and_end_with_the_sale():
    assert by_name()["9"]["original_prices"] == {"USD": 50, "CHF": 60}

    with clock.at(datetime(2030, 1, 8, tzinfo=UTC)):
        assert "original_prices" not in by_name()["9"]


@pytest.mark.parametrize(
    ("language", "label"),
    [(None, "New"), ("de_DE", "Neuheiten"), ("german", "Neuheiten"), ("ko_KR", "New Releases")],
)
def test_tags_are_tokens_until_a_language_is_named(language, label):
    assert ok("GetAssetPrices", language=language)["tags"]["New"] == label


def test_the_query_count_does_not_grow_with_the_catalog(django_assert_num_queries):
    for itemdefid in range(1000, 1030):
        make.itemdef(itemdefid, price="1;USD5")

    with django_assert_num_queries(2):  # the definitions, and the call's log entry
        assert len(by_name()) == 34


@pytest.mark.parametrize(
    "bad", [{"class_count": -1}, {"class_count": 1}, {"class_count": 10**30}, {"currency": "\0"}]
)
def test_bad_input_is_refused(bad):
    assert call("GetAssetPrices", **bad)["code"] == "invalid_input"

import pytest

from economy.catalog import importing
from tests.support.catalogs import load, stored, warnings_of

HAT = {"itemdefid": 1, "name": "Hat", "tradable": True}


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("price", "99;USD"),
        ("tradable", "maybe"),
        ("type", "hat"),
        ("drop_interval", "1,440"),
        ("drop_start_time", "01/02/2027"),
        ("purchase_bundle_discount", 101),
        ("name_color", "red"),
        ("icon_url", "javascript:alert(1)"),
        ("name_german", "a" * 501),
        ("description", "a\x00"),
        ("description", ["a"]),
        ("tags", [{"tag": "slot"}]),
        ("my_own", float("nan")),
        ("my_own", {"a": "\ud800"}),
        ("my_own", 2**64),
    ],
)
def test_an_unreadable_field_is_left_out_and_named(field, value):
    [warning] = warnings_of(load(HAT | {field: value}, {"itemdefid": 2, "tradable": True}))
    assert warning.startswith(f"Item 1, {field}: expected ")
    kept = {"type": "item", "name": "Hat"} | ({} if field == "tradable" else {"tradable": True})
    assert stored()[1] == kept


PACK = {"type": "bundle", "bundle": "1"}


@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        (PACK | {"bundle": "1;8;9;8"}, "bundle: refers to undefined items: 8, 9"),
        ({"exchange": "1,8;1"}, "exchange: refers to undefined items: 8"),
        ({"container_contents_generator": 0}, "container_contents_generator: refers to undefined"),
        (PACK | {"tag_generators": "1"}, "tag_generators: refers to items of the wrong type: 1"),
        (PACK | {"exchange": "2"}, "exchange: refers to items of the wrong type: 2"),
        ({"type": "generator"}, "bundle: is not set"),
        ({"bundle": "1"}, "bundle: has no effect"),
        ({"type": "tag_generator", "tag_generator_name": "a"}, "tag_generator_values: is not set"),
        ({"appid": "440"}, "appid: is '440', but STEAM_APP_ID is 480"),
        ({"name": "Cap", "NAME": "Fez"}, "name: is given twice"),
        ({"price": "1;USD99,JPY120"}, "price: JPY120 is ignored, because amounts are hundredths"),
        ({"price": "1;USD99,TRY120"}, "price: TRY120 is ignored, because Steam does not charge"),
        ({"price": "1;USD99", "price_category": "1;VLV100"}, "price_category: is ignored"),
        (PACK | {"type": "generator", "price": "1;USD99"}, "price: a generator is never sold"),
        (PACK | {"price": "1;USD99"}, "price: is not for sale"),
    ],
)
def test_a_doubtful_definition_is_loaded_with_a_warning_unless_strict(properties, expected):
    definitions = HAT, {"itemdefid": 2, **properties}
    with pytest.raises(importing.CatalogRefused, match=f"Item 2, {expected}"):
        load(*definitions, strict=True)
    assert stored() == {}

    [warning] = warnings_of(load(*definitions))
    assert warning.startswith(f"Item 2, {expected}")
    assert stored().keys() == {1, 2}


def test_another_apps_file_is_loaded_with_a_warning(settings):
    settings.STEAM_APP_ID = 440
    assert warnings_of(load(HAT)) == ["The file's appid is 480, but STEAM_APP_ID is 440"]


def test_a_reference_may_be_to_a_stored_definition():
    load(HAT)
    assert load({"itemdefid": 2, **PACK}).warnings == []


def test_an_item_that_becomes_a_bundle_is_a_warning():
    load(HAT, {"itemdefid": 2})
    [warning] = warnings_of(load({"itemdefid": 2, **PACK}))
    assert warning.startswith("Item 2, type: was item")


def wrapping(itemdefid, part, kind="bundle"):
    return {"itemdefid": itemdefid, "type": kind, "bundle": str(part)}


def test_a_cycle_refuses_the_file():
    with pytest.raises(importing.CatalogRefused, match="2 > 3 > 4 > 2"):
        load(HAT, wrapping(2, 3), wrapping(3, 4, "generator"), wrapping(4, 2))
    assert stored() == {}


def test_a_cycle_through_a_stored_definition_refuses_the_file():
    load(HAT, wrapping(2, 1))
    with pytest.raises(importing.CatalogRefused, match="contains itself"):
        load(wrapping(1, 2))


def test_a_chain_of_any_length_is_measured():
    report = load(HAT, *(wrapping(number, number - 1) for number in range(2, 1500)))
    assert [warning.itemdefid for warning in report.warnings] == list(range(34, 1500))

"""One catalog, saved in each way that people save it, loads the same or is refused by name."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from economy.catalog import importing
from tests.support.catalogs import file_of, stored, warnings_of

HAT = {
    "type": "item",
    "name": "Café hat",
    "description": "See https://example.com/* and [1,]\nor not",
    "tags": "slot:head;grade:very low",
    "tradable": True,
    "purchase_limit": 2,
    "price": "1;USD250,EUR200",
    "exchange": "1x2;grade:very low*3",
    "name_color": "222222",
    "myOwn": {"size": [1, 2.5]},
}
PACK = {"type": "bundle", "name_english": "Pack", "bundle": "1x1;1x5", "hidden": False}
ITEMS = [{"itemdefid": 1, **HAT}, {"itemdefid": 2, **PACK}]
TEXT = json.dumps({"appid": 480, "items": ITEMS}, indent=2, ensure_ascii=False)
STEAMS_OWN = {
    "appid": "480",
    "Timestamp": "",
    "modified": "20140808T010203Z",
    "quantity": 0,
    "workshopid": "0",
    "promo": "",
}
REPLY = [
    {**ITEMS[0], **STEAMS_OWN, "bundle": "", "market_hash_name": "Café hat"},
    {**ITEMS[1], **STEAMS_OWN, "price": "", "name": "Pack", "market_name": "Pack"},
]


def with_hat(**changes):
    return file_of(ITEMS[0] | changes, ITEMS[1])


def with_keys(respell):
    items = [{k if k == "myOwn" else respell(k): v for k, v in item.items()} for item in ITEMS]
    return json.dumps({respell("appid"): 480, respell("items"): items})


SAVED = {
    "clean": TEXT,
    "bare array": json.dumps(ITEMS),
    "keyed by id": json.dumps({"1": HAT, "2": PACK, "appid": 480}),
    "items keyed by id": json.dumps({"items": {"1": ITEMS[0], "2": PACK}}),
    "GetItemDefs reply": json.dumps({"response": {"itemdef_json": json.dumps(REPLY)}}),
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-16 big-endian with no mark": TEXT.encode("utf-16-be"),
    "CRLF": TEXT.replace("\n", "\r\n"),
    "comments": '// a "list\n' + TEXT.replace('"items":', '/* of\n"hats", */ "items":') + "//",
    "trailing commas": TEXT.replace("\n    }", ",\n    }").replace("\n  ]", ", // end\n  ]"),
    "final NUL": json.dumps(ITEMS) + "\x00",
    "indented with no-break spaces": TEXT.replace("  ", "\xa0"),
    "values as strings": with_hat(itemdefid="1", tradable="True", purchase_limit="2"),
    "values as numbers": with_hat(itemdefid=1.0, tradable=1, name_color=222222),
    "upper-case keys": with_keys(str.upper),
    "camel-case keys": with_keys(lambda key: key.title().replace("_", "")),
    "spaces in keys": with_keys(" {} ".format),
    "spaces in values": with_hat(
        type=" Item ",
        name=" Café hat\t",
        tags=" slot : head ; grade:very low; ",
        price="1; USD 250, EUR200;",
        exchange="1 x 2; grade: very low * 3",
    ),
    "decomposed accents": with_hat(name="Cafe\u0301 hat"),
    "tags as strings": with_hat(tags=["slot:head", "grade:very low"]),
    "tags as objects": with_hat(
        tags=[{"tag": "slot", "value": "head"}, {"Tag": "grade", "Value": "very low"}]
    ),
    "nulls": with_hat(promo=None, store_tags=[]),
}


def as_bytes(saved):
    return saved if isinstance(saved, bytes) else saved.encode()


@pytest.mark.parametrize("way", SAVED)
def test_it_gives_the_same_catalog_as_the_clean_file(way):
    importing.import_catalog(as_bytes(SAVED[way]), strict=True)
    assert stored() == {1: HAT, 2: PACK}


def test_windows_1252_is_read_with_a_warning_that_shows_the_reading():
    [warning] = warnings_of(importing.import_catalog(TEXT.encode("cp1252")))
    assert "Windows-1252" in warning and "Café hat" in warning and "line 7" in warning
    assert stored() == {1: HAT, 2: PACK}


REFUSED = [
    (TEXT.replace('"item",', '"item"'), "line 7, column 7: Expecting ','"),
    ("/* a\r\nb */\r\n[{]", "line 3, column 3"),
    ("[]\n/* never closed", "line 2"),
    (TEXT[:-20], "not valid JSON at line"),
    (b" \n", "empty"),
    ('{"response": {}}', "no item definition"),
    ("[]", "no item definition"),
    ('{"response": {"itemdef_json": "[{"}}', "item list is not valid JSON"),
    ('{"items": [], "Items": []}', "more than one list"),
    (TEXT.encode().replace(b"Pack", b"P\xe4ck"), "mixed or unknown: line 25"),
    ('[{"name": "ソファ"}]'.encode("cp932"), "not UTF-8, and read as"),
    (b'[{"name": "\x81"}]', "neither UTF-8"),
    (TEXT.encode("utf-16")[:-1], "not valid UTF-16"),
    ("[" * 100_000, "too deeply"),
    (f"[{'1' * 5000}]", "thousands of digits"),
    (file_of(*ITEMS, {"itemdefid": "01"}), "Duplicate itemdefid 1: definitions 1 and 3"),
    ('{"7": {}, "7": {"name": "Hat"}}', "Duplicate itemdefid 7"),
    ('{"7": {"itemdefid": 8}}', "two itemdefids, 7 and 8"),
    ('[{"itemdefid": 7, "itemdefid": 8}]', "two itemdefids, 7 and 8"),
    (file_of(*ITEMS, {"name": "Cap"}), r"Definition 3 \('Cap'\) has no itemdefid"),
    (file_of(*ITEMS, None), "Definition 3 is None, not an object"),
    *((with_hat(itemdefid=bad), "Definition 1, itemdefid") for bad in (-1, 1.5, True, 2**31)),
]


@pytest.mark.parametrize(("saved", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_broken_file_is_refused_whole_with_its_cause(saved, cause):
    with pytest.raises(importing.CatalogRefused, match=cause):
        importing.import_catalog(as_bytes(saved))
    assert stored() == {}


def test_a_file_past_the_limit_is_refused_unread():
    with pytest.raises(importing.CatalogRefused, match="100 MiB"):
        importing.preview_import(bytes(importing.MAX_FILE_BYTES + 1))


json_values = st.recursive(
    st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), st.text(st.characters())),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=5,
)
names = st.sampled_from([*HAT, *PACK, "promo", "store_images", "drop_start_time", "quantity"])


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.dictionaries(names | st.text(max_size=3), json_values, max_size=4))
def test_any_properties_load_and_then_load_as_unchanged(properties):
    data = file_of({**properties, "itemdefid": 2_000_000_000})
    report = importing.import_catalog(data)
    assert all(warning.isprintable() for warning in warnings_of(report))
    assert importing.preview_import(data).unchanged == 1

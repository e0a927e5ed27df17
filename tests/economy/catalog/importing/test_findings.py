"""What the report says of a catalog whose every field is readable."""

import json

import pytest
from django.core.management import call_command

from economy.catalog import importing
from economy.catalog.importing import File
from economy.catalog.labels import Labels
from tests.support.catalogs import file_of, load, stored, warnings_of

HAT = {"itemdefid": 1, "name": "Hat", "tradable": True}


def preview(*definitions):
    return warnings_of(importing.preview_import(file_of(HAT, *definitions)))


def define(itemdefid, kind="item", **properties):
    return {"itemdefid": itemdefid, "type": kind, **properties}


def test_all_that_stands_on_a_fault_is_named_with_its_root():
    root = "because the bundle of item 2 cannot be read"
    assert preview(
        define(2, "bundle", bundle="1*3"),
        define(3, "generator", bundle="1;2"),
        define(4, "generator", bundle="3", exchange="5"),
        define(5, container_contents_generator=4),
        define(6, "generator", bundle="1;2x0;99x0"),
    )[1:] == [
        "Item 2, bundle: cannot be read, so it cannot be granted",
        f"Item 3, bundle: cannot be granted, {root}",
        f"Item 4, bundle: cannot be granted or crafted, {root}",
        f"Item 5, container_contents_generator: cannot be opened, {root}",
    ]


def test_a_stored_definition_is_named_when_this_import_breaks_it():
    load(HAT, define(2, "bundle", bundle="1"), define(3, "bundle", bundle="2"), define(4, "bundle"))
    assert [each.itemdefid for each in load(define(2, "bundle", bundle="9")).warnings] == [2, 3]


def test_each_doubt_is_named():
    sale = "1;USD200,EUR200,GBP200;20270110T000000Z-20270103T000000ZUSD100"
    pack = {"type": "bundle", "bundle": "1"}
    cases = [
        ({"tradeable": True}, "tradeable: is not a field of Valve's and has no effect; did you"),
        ({"name": "Top\nhat"}, "name: holds a line break"),
        ({"name_de": "Hut"}, "did you mean name_german?"),
        ({"icon_url": "HTTP://example.com/a.png"}, "icon_url: is an http:// address"),
        ({"price": sale}, "price: the sale from 2027-01-03 leaves out EUR, GBP"),
        ({"store_images": "https://example.com/a.png"}, "store_images: has no effect here"),
        ({"drop_interval": 30}, "drop_interval: has no effect except"),
        ({"commodity": True}, "commodity: has no effect without marketable"),
        ({"tag_generators": "1"}, "tag_generators: has no effect on the type item"),
        (pack | {"type": "playtimegenerator", "drop_limit": 0}, "without use_drop_limit"),
        ({"promo": "owns:480;played:440/5"}, "promo: asks about app 440;"),
        ({"exchange": "grade:low*5"}, "no item has: grade:low, so it cannot be crafted"),
        ({"exchange": "1;9"}, "items: 9, so not every recipe can be filled"),
        ({"exchange": "1x0"}, "asks for nothing"),
        ({"container_contents_generator": 1}, "no exchange recipe that works takes this crate"),
        ({"type": "tag_tool", "tags": "paint:red"}, "fits no item"),
        ({"type": "tag_tool"}, "this tool changes nothing"),
        ({"type": "tag_tool", "tag_generators": "9"}, "so it cannot be used"),
        (pack | {"bundle": "1x10001"}, "over 10000 items without auto_stack"),
        (pack | {"bundle": "1x0", "price": "1;USD5", "use_bundle_price": 1}, "can give nothing"),
    ]
    for properties, expected in cases:
        [warning] = preview({"itemdefid": 2, **properties})
        assert warning.startswith("Item 2, ") and expected in warning


def test_what_is_sound_or_the_studios_own_is_not_named():
    own = {"tw_price": "1", "item_slot": "a", "description2": "b", "name_short": "c", "rarity": 1}
    assert not preview(
        define(2, allowed_tags_from_tools="counter : 3", use_drop_window=False, **own),
        define(3, "tag_tool", tags="counter:3"),
        define(4, "bundle", bundle="4x0", promo="manual", drop_interval=60, tradable=True),
    )


def test_a_drop_window_counts_where_the_game_has_windows(settings):
    drop = define(2, "playtimegenerator", bundle="1", drop_window=60)
    settings.DROP_WINDOW_MINUTES = 0
    assert preview(drop) == ["Item 2, drop_window: has no effect without use_drop_window"]
    settings.DROP_WINDOW_MINUTES = 1440
    assert not preview(drop)


def test_a_finding_that_many_share_is_one_warning():
    [warning] = preview(*(define(pk, tradeable=True) for pk in (4, 2, 3)))
    assert warning.startswith("Item 2, tradeable") and warning.endswith("(also on 3, 4)")


def test_a_catalog_with_nothing_tradable_is_named():
    assert "players can trade nothing" in warnings_of(load(define(2)))[0]
    assert load(HAT).warnings == load(define(3)).warnings == []


def test_market_names_that_are_shared_or_changed_are_named():
    hat = HAT | {"marketable": True, "commodity": True}
    load(hat)
    [shared] = warnings_of(importing.preview_import(file_of(hat | {"itemdefid": 2})))
    assert shared.startswith("Item 2, market_hash_name: 'Hat' is shared with 1,")
    assert load(hat | {"name": "Cap", "market_hash_name": "Hat"}).warnings == []
    [renamed] = warnings_of(load(hat | {"name": "Fez"}))
    assert renamed.startswith("Item 1, market_hash_name: changes from 'Hat' to 'Fez'")


def test_a_type_as_a_keyboard_or_editor_left_it_is_still_a_bundle():
    load(HAT, define(2, "Bundle.", bundle="1"), define(3, "\uff42undle", bundle="1"), strict=True)
    assert stored()[2]["type"] == stored()[3]["type"] == "bundle"


def test_a_colour_loses_its_opacity():
    assert load(HAT | {"name_color": "11AA22FF"}).warnings == []
    assert stored()[1]["name_color"] == "11AA22"


@pytest.mark.parametrize(
    ("document", "keys"),
    [
        ({"item_json": [{"itemdef": "140"}]}, "'item_json', and within them 'itemdef'"),
        ({"defs": [{"id": 1}], "tag_labels": [{"tag": "a"}]}, "'defs', 'tag_labels', and"),
        ([{"id": 140, "title": "Hat"}], "'id', 'title'"),
        ({"hat": {"id": 140}}, "'id'"),
    ],
)
def test_a_file_of_another_shape_is_refused_with_its_keys(document, keys):
    with pytest.raises(importing.CatalogRefused, match=f"it has the keys {keys}"):
        importing.preview_import(json.dumps(document).encode())


def test_several_files_are_one_catalog(tmp_path):
    paths = [tmp_path / "packs.json", tmp_path / "hats.json"]
    paths[0].write_bytes(file_of(define(2, "bundle", bundle="1")))
    paths[1].write_bytes(file_of(HAT))
    call_command("import_itemdefs", *paths, "--strict")
    assert stored().keys() == {1, 2}


@pytest.mark.parametrize(
    ("second", "message"),
    [(file_of(HAT), "1: a.json and b.json both have it"), (b"{", "^b.json: The file is not valid")],
)
def test_one_bad_file_is_named_and_refuses_them_all(second, message):
    with pytest.raises(importing.CatalogRefused, match=message):
        importing.import_catalog([File("a.json", file_of(HAT)), File("b.json", second)])
    assert stored() == {}


def test_labels_replace_the_categories_that_they_name():
    def label(*labels):
        return importing.import_catalog(json.dumps({"tag_labels": labels}).encode())

    def shown():
        return list(map(str, Labels().shown(["b:1", "pool:x", "z:1", "z:2"])))

    first = [{"tag": "z:2", "Name": "Two"}, {"tag": "pool", "hidden": "true"}, {"tag": "b"}]
    assert len(label(*first).labels) == 3
    assert shown() == ["Z: Two", "Z: 1", "B: 1"]
    assert not label(*first).labels and not load(HAT).labels
    report = label({"tag": "b"}, {"tag": "z:1"}, {"tag": "z", "hiden": True})
    assert warnings_of(report)[0].startswith("Tag label 3: expected tag, name,")
    assert shown() == ["B: 1", "Z: 1", "Z: 2"]

import json
import logging
from urllib.parse import urlencode
from xml.etree import ElementTree

import pytest
import vdf
from django.db import OperationalError

from economy.base.errors import Busy
from economy.inventory import grants
from tests.support import make
from tests.support.environment import INVENTORY_KEY
from tests.support.game_server import (
    VERBS,
    items,
    path,
    refusal_of,
    refused,
    rows_of,
    send,
    stacks,
)
from tests.support.make import ALICE, HAT

FLAT = {"appid": 480, "steamid": ALICE, "itemdefid[0]": 100, "itemdefid[1]": 200}
NESTED = {"appid": 480, "steamid": str(ALICE), "itemdefid": [100, "200"]}
KEY = {"key": INVENTORY_KEY}
FORM = "application/x-www-form-urlencoded"
FORMS = {
    "urlencoded": {"data": urlencode(FLAT | KEY), "content_type": FORM},
    "multipart": {"data": FLAT, "query_params": KEY},
    "query alone": {"data": "", "content_type": "", "query_params": FLAT | KEY},
    "no Content-Type": {"data": urlencode(FLAT | KEY), "content_type": ""},
    "key in a header": {"data": FLAT, "headers": {"x-webapi-key": INVENTORY_KEY}},
    "input_json": {"data": {"input_json": json.dumps(NESTED)} | KEY},
    "half in input_json": {
        "data": {"input_json": '{"itemdefid": [100, 200]}', "appid": 480},
        "query_params": KEY | {"steamid": ALICE, "unrelated": "x", "notify": ""},
    },
    "JSON body": {"data": NESTED, "content_type": "application/json", "query_params": KEY},
    "repeated name": {"data": NESTED | KEY},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_wire_form_is_read(client, form):
    assert stacks(rows_of(client.post(path("AddItem"), **FORMS[form]))) == [(100, 1), (200, 1)]


@pytest.mark.parametrize("version", ["v1", "v1/", "v0001", "v0001/"])
def test_no_spelling_of_the_version_redirects(client, version):
    assert len(rows_of(client.post(f"/IInventoryService/AddItem/{version}", FLAT | KEY))) == 2


@pytest.mark.parametrize("rest", ["", "/", "/Nothing/v1/", "/AddItem", "/AddItem/v2/", "/%0A%00"])
def test_an_unknown_method_gets_the_envelope(client, rest):
    response = client.post(f"/IInventoryService{rest}", FLAT | KEY)
    assert refusal_of(response) == (404, 9, "unknown_method")


def test_a_get_changes_nothing(client):
    response = client.get(path("AddItem"), FLAT | KEY)
    assert (refusal_of(response), response["Allow"]) == ((405, 8, "wrong_verb"), "POST")
    assert make.holdings(ALICE) == []


@pytest.mark.parametrize("method", VERBS)
def test_every_method_needs_the_key_and_the_right_app(method):
    for key in "", "wrong", "test-asset-server-key":
        assert refused(method, key=key) == (403, 15, "wrong_key")
    assert refused(method, appid=481) == (403, 15, "wrong_app")


def test_keys_rotate_and_none_set_refuses_everyone(settings):
    settings.INVENTORY_API_KEY = ["old", "new"]
    assert items("GetInventory", key="old") == items("GetInventory", key="new") == []
    settings.INVENTORY_API_KEY = []
    assert refused("GetInventory", key="") == (403, 15, "wrong_key")


@pytest.mark.parametrize("missing", ["appid", "steamid", "itemdefid"])
def test_a_missing_parameter_is_named(missing):
    response = send("AddItem", **{"itemdefid": HAT, missing: None})
    assert refusal_of(response) == (400, 8, "invalid_input")
    assert response["x-error_message"] == f"{missing} is required"


@pytest.mark.parametrize(
    ("fault", "outcome"),
    [
        (Busy, (503, 10, "busy")),
        (OperationalError, (503, 20, "database_down")),
        (ZeroDivisionError, (500, 2, "internal_error")),
    ],
)
def test_a_fault_gets_the_envelope_and_logs_no_key(client, monkeypatch, caplog, fault, outcome):
    def fail(**_):
        raise fault

    monkeypatch.setattr(grants, "grant", fail)
    caplog.set_level(logging.INFO)
    response = client.post(path("AddItem"), FLAT, query_params=KEY)
    assert refusal_of(response) == outcome
    assert ("Retry-After" in response) == (response.status_code == 503)
    assert caplog.records
    assert all(INVENTORY_KEY not in repr(record.getMessage()) for record in caplog.records)


def test_xml_and_vdf_carry_the_same_items():
    make.asset(ALICE, properties={"motto": '<a href="x">\\n & \n\x01\uffff é'})
    expected = items("GetInventory")
    tree = ElementTree.fromstring(send("GetInventory", format="xml").content)
    assert (tree.tag, tree.findtext("success")) == ("response", "true")
    assert json.loads(tree.findtext("item_json")) == expected
    answer = vdf.loads(send("GetInventory", format="vdf").text)["response"]
    assert (answer["success"], json.loads(answer["item_json"])) == ("1", expected)


def test_xml_and_vdf_carry_lists_and_refusals():
    tree = ElementTree.fromstring(send("GetQuantity", itemdefid=[7], format="xml").content)
    assert tree.findtext("quantities/message/itemdefid") == "7"
    answer = vdf.loads(send("GetQuantity", itemdefid=[7], format="vdf").text)["response"]
    assert answer["quantities"] == {"0": {"itemdefid": "7", "quantity": "0"}}
    assert vdf.loads(send("GetQuantity", format="vdf").text)["response"]["success"] == "0"
    assert refused("GetInventory", format="yaml") == (400, 8, "invalid_input")

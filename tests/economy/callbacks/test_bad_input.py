"""Each method's sound request, spoilt in generated ways."""

import json
from functools import partial

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from economy.callbacks.urls import METHODS
from economy.inventory import steam_support
from economy.ledger.models import Case, IdempotencyRecord, Posting
from economy.players.models import Player
from tests.support import make
from tests.support.asset_server import ok, send, trade_parameters
from tests.support.environment import ASSET_SERVER_KEY
from tests.support.make import ALICE, BOB, HAT

NAMES = (
    *("GetContexts", "GetContextContents", "GetAssetClass", "GetAssetClassInfo"),
    *("GetExportedAssets", "TradeSetUnowned", "TradeSetOwned", "GrantPromoItem"),
    *("GetUserHistory", "SupportGetAssetHistory", "ContextCommand"),
    *("GetHistoryCommandDetails", "HistoryExecuteCommand", "HistoryExecuteCommands"),
)
FREE_TEXT = ("language", "category", "class_name0", "command", "command0", "argument0")
EDGES = (0, 1, 2, 102, 2**31, 2**32 - 1, 2**32, 2**63 - 1, 2**63, 2**64 - 1)

NO_TEXT = ("\x00", "1\x00", "\ud800", "x" * 30_000, ["1", "2"])
NO_NUMBER = (-1, 1.5, "1e3", "0x10", " 1", "١", "NaN", "[]", "{}", 2**64, "9" * 5000, *NO_TEXT)

json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=3,
)
seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=12,
    suppress_health_check=list(HealthCheck),
)


@pytest.fixture(params=NAMES)
def sound(request):
    """A method's name, and parameters with which it succeeds."""
    hat, escrowed = make.asset(ALICE, quantity=9), make.escrowed(make.asset(ALICE).pk)
    backpack = {"steamid": ALICE, "contextid": 2}
    flags = {"leave_original": 0, "request_repeated": 0, "is_market": 0}
    trading = flags | {"amount": 1, "currencyid": 0}
    undo = backpack | {"command": "Undo", "arguments": hat.posting_id}
    token = steam_support.preview_undo(hat.posting).token
    confirmed = undo | {"actorid": 7, "command0": "Undo", "argument0": token}
    parameters = {
        "GetContexts": {"steamid": ALICE, "parent": 0, "category": "trading", "commands": 1},
        "GetContextContents": backpack,
        "GetExportedAssets": backpack,
        "GetAssetClass": {"contextid": 2, "asset_count": 1, "asset0": hat.pk},
        "GetAssetClassInfo": {"class_count": 1, "class_name0": "def_index", "class_value0": HAT},
        "TradeSetUnowned": trade_parameters(ALICE, hat.pk) | trading,
        "TradeSetOwned": trade_parameters(BOB, escrowed.pk) | trading,
        "GrantPromoItem": {"owner": BOB, "promoid": HAT, "audit_reference": 1},
        "GetUserHistory": backpack | {"starttime": 0, "endtime": 2**32 - 1},
        "SupportGetAssetHistory": {"contextid": 2, "assetid": hat.pk},
        "ContextCommand": backpack | {"actorid": 7, "command": "Delete Item", "assetid": hat.pk},
        "GetHistoryCommandDetails": undo,
        "HistoryExecuteCommand": confirmed,
        "HistoryExecuteCommands": confirmed,
    }
    return request.param, parameters[request.param] | {"appid": 480, "language": "en_US"}


def written():
    return [model.objects.count() for model in (Posting, IdempotencyRecord, Case, Player)]


def result_of(response):
    assert response.status_code < 500
    result = response.json()["result"]
    assert result["success"] is True or (result["success"] is False and result["error"])
    return result


def test_a_malformed_value_is_refused_and_changes_nothing(sound):
    method, parameters = sound
    before = written()

    for name in parameters:
        for value in NO_TEXT if name in FREE_TEXT else NO_NUMBER:
            result = result_of(send(method, **parameters | {name: value}))
            assert (result["success"], result.get("should_retry", 1)) == (False, 1), (name, value)

    assert written() == before
    ok(method, **parameters)


def test_no_value_or_body_is_a_server_error_and_a_refusal_moves_nothing(sound, client):
    method, parameters = sound
    [verb] = {each.verb for each in METHODS if each.name == method}
    names = st.sampled_from(sorted(parameters))
    url = f"/assetapi/{method}/v0001?key={ASSET_SERVER_KEY}"

    def check(request):
        postings = Posting.objects.count()
        if not result_of(request())["success"]:
            assert Posting.objects.count() == postings

    @seeded
    @given(
        form=st.dictionaries(names, st.none() | st.sampled_from(EDGES) | st.text(), max_size=3),
        fields=st.dictionaries(names, json_values, max_size=2),
        junk=st.binary(),
        cut=st.integers(1, 60),
    )
    def probe(form, fields, junk, cut):
        check(lambda: send(method, **parameters | form))
        body = json.dumps(parameters | fields).encode()
        for content in body, body[:-cut] + junk:
            check(partial(client.generic, verb, url, content, "application/json"))
        check(partial(client.generic, verb, url, junk, "multipart/form-data; boundary=x"))

    probe()
    for name in parameters:
        for edge in EDGES[-3:]:
            check(partial(send, method, **parameters | {name: edge}))


@seeded
@given(
    name=st.sampled_from(["tags", "sandbox", "tradable_after", "property_kills", "currencyid"]),
    value=st.sampled_from([*EDGES, "null", "[1]", '"\\ud800"', "1e999", ":", ";:;"]) | st.text(),
)
def test_no_class_is_a_server_error(name, value):
    make.itemdef(description="%kills%")
    pairs = {"class_name0": "def_index", "class_value0": HAT}
    pairs |= {"class_name1": name, "class_value1": value}

    result_of(send("GetAssetClassInfo", class_count=2, **pairs))

"""Whatever arrives, the answer is the envelope, and a refusal changes nothing."""

from urllib.parse import quote_from_bytes, urlencode

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from economy.game_api.directory import INTERFACES
from tests.support import make
from tests.support.environment import INVENTORY_KEY
from tests.support.game_server import (
    CLIENT,
    VERBS,
    answer_of,
    books,
    path,
    refusal_of,
    refused,
    send,
)
from tests.support.make import ALICE, HAT

ORE, SWORD = 200, 300
METHODS = {method.name: method for method in INTERFACES["IInventoryService"]}
NOT_NUMBERS = [
    -1,
    "-1",
    1.5,
    "1e3",
    2**64,
    "9" * 5000,
    True,
    "1\x00",
    "\ud800",
    "１",
    " 1",
    {},
    [[1]],
]

seeded = settings(
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
scalars = st.one_of(
    st.sampled_from([*NOT_NUMBERS, None, "", 0, 1, HAT, 2**31, 2**32, 2**63, 2**64 - 1]),
    st.integers(),
    st.floats(),
    st.text(st.characters(), max_size=8),
)
values = st.recursive(
    scalars,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


@pytest.fixture
def sound():
    """For each method, a call that succeeds however often it is made."""
    make.itemdef(400, promo="manual")
    make.itemdef(500, type="playtimegenerator", bundle=str(HAT), drop_interval=0)
    one, other, third = (make.asset(ALICE, ORE, 10**6).pk for _ in range(3))
    return {
        "AddItem": {"itemdefid": [HAT]},
        "AddPromoItem": {"itemdefid": 400},
        "ConsumeItem": {"itemid": one, "quantity": 1},
        "ExchangeItem": {
            "materialsitemid": [one],
            "materialsquantity": [2],
            "outputitemdefid": SWORD,
        },
        "Consolidate": {"itemdefid": [ORE]},
        "ModifyItems": {
            "updates": [{"itemid": third, "property_name": "n", "property_value_int": 1}]
        },
        "SplitItemStack": {"itemid": one, "quantity": 1},
        "CombineItemStacks": {"fromitemid": one, "destitemid": other, "quantity": 1},
        "TriggerItemDrop": {"itemdefid": 500},
        "SendItemDropHeartbeat": {},
        "GetQuantity": {"itemdefid": [ORE]},
        **{name: {} for name in ("GetInventory", "GetItemDefs", "GetPriceSheet")},
    }


def names_of(method):
    return [name.removesuffix("[0]") for name in METHODS[method].parameters]


def check(make_call):
    before = books()
    response = make_call()
    if not response.json()["response"]["success"]:
        assert refusal_of(response)[0] < 500
        assert books() == before


@pytest.mark.parametrize("method", METHODS)
def test_no_parameter_takes_a_bad_number(sound, method):
    before = books()
    for name in set(names_of(method)) - {"itempropsjson"}:
        for bad in NOT_NUMBERS:
            is_flag = name in ("notify", "trade_restriction", "is_purchase", "force")
            if not (is_flag and bad is True):
                response = send(method, **sound[method] | {name: bad})
                assert refusal_of(response) == (400, 8, "invalid_input"), (name, bad)
    assert books() == before
    answer_of(send(method, **sound[method]))


@pytest.mark.parametrize("method", METHODS)
@seeded
@given(data=st.data())
def test_any_value_in_any_parameter(sound, method, data):
    names = st.sampled_from(names_of(method))
    spoiled = data.draw(st.dictionaries(names, values, min_size=1, max_size=2))
    check(lambda: send(method, **sound[method] | spoiled))


@settings(seeded, max_examples=150)
@given(
    field=st.sampled_from(
        [
            *("itemid", "property_name", "remove_property"),
            *(f"property_value_{kind}" for kind in ("string", "bool", "int", "float")),
        ]
    ),
    value=values,
)
def test_any_value_in_an_update_or_a_property(sound, field, value):
    update = sound["ModifyItems"]["updates"][0] | {"property_value_int": None, field: value}
    check(lambda: send("ModifyItems", updates=[update]))
    check(lambda: send("AddItem", itemdefid=ORE, itempropsjson={"n": value}))


@settings(seeded, max_examples=200)
@given(
    method=st.sampled_from(list(METHODS)),
    start=st.sampled_from([b"", b"{", b"input_json=", b"itemdefid[0]=", b"key=", b"--x\r\n"]),
    rest=st.binary(max_size=20),
    content_type=st.sampled_from(
        ["", "application/json", "multipart/form-data", "multipart/form-data; boundary=x"]
    ),
)
def test_any_bytes_in_the_body_or_the_query(method, start, rest, content_type):
    query = urlencode({"key": INVENTORY_KEY, "appid": 480, "steamid": ALICE})
    url = f"{path(method)}?{query}"
    check(lambda: CLIENT.generic(VERBS[method], url, start + rest, content_type))
    check(lambda: CLIENT.generic(VERBS[method], f"{url}&{quote_from_bytes(start + rest, '=')}"))


def test_an_oversized_or_deeply_nested_request_is_refused(client):
    assert refused("AddItem", itemdefid=HAT, padding="x" * 2**20) == (400, 8, "request_too_large")
    for broken in "[" * 100_000, '{"a":' * 2000 + "1" + "}" * 2000, "[]", "{'a': 1}":
        response = client.post(path("AddItem"), {"key": INVENTORY_KEY, "input_json": broken})
        assert refusal_of(response) == (400, 8, "invalid_input")

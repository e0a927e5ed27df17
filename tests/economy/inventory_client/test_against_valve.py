"""What the client sends, and what it makes of each answer that Valve is reported to give."""

import json
import subprocess
import sys
from datetime import UTC, datetime

import pytest

from economy.inventory_client import InventoryClient, PropertyUpdate
from economy.steam.web_api import OutcomeUnknown, SteamRefused, SteamUnavailable
from marketplace.environment import FILES_DIR
from tests.support.make import ALICE
from tests.support.valve import KEY, reply, row

BIG_ID = 2**64 - 1


@pytest.fixture
def client(valve):
    return InventoryClient(valve.url, key=KEY, appid=480)


def test_everything_travels_in_input_json_and_ids_stay_exact(valve, client):
    valve.answer(reply(row(BIG_ID, quantity=0, state="removed")))
    [item] = client.consume_item(ALICE, BIG_ID, 2, requestid=7).items
    assert (item.itemid, item.is_held) == (BIG_ID, False)
    assert item.acquired_at == datetime(2014, 9, 12, 19, 55, 37, tzinfo=UTC)
    fields = {"steamid": str(ALICE), "itemid": str(BIG_ID), "quantity": 2, "requestid": "7"}
    assert valve.calls == [("ConsumeItem", {"appid": 480, **fields}, {"appid": "480"})]


def test_each_type_of_property_has_its_own_field(valve, client):
    valve.answer(reply(row(1)))
    values = ["7", 7, 0.5, False, None]
    client.modify_items(ALICE, [PropertyUpdate(1, "a", value) for value in values])
    assert [list(update.items())[2] for update in valve.calls[0][1]["updates"]] == [
        ("property_value_string", "7"),
        ("property_value_int", "7"),
        ("property_value_float", "0.5"),
        ("property_value_bool", False),
        ("remove_property", True),
    ]


def test_a_lost_grant_is_asked_for_again_under_the_same_requestid(valve, client):
    valve.answer(b"", status=500)
    valve.answer({"response": reply(row(1))["response"] | {"replayed": True}})
    assert client.add_item(ALICE, [1]).is_replayed
    first, second = (fields["requestid"] for _, fields, _ in valve.calls)
    assert first == second != "0"


def test_a_lost_exchange_is_not_repeated(valve, client):
    valve.answer(b"", status=500)
    with pytest.raises(OutcomeUnknown):
        client.exchange_item(ALICE, {1: 1}, 2, requestid=7)
    assert len(valve.calls) == 1


@pytest.mark.parametrize(
    ("body", "options", "error"),
    [
        (reply(), {}, SteamRefused),
        ({"response": {}}, {}, SteamRefused),
        (reply({"error": f"Bad item for {KEY}"}), {}, SteamRefused),
        ({"response": {"success": False, "error": "No"}}, {}, SteamRefused),
        (reply(row(1)), {"headers": {"x-eresult": "8"}}, SteamRefused),
        (b"<html>Forbidden</html>", {"status": 403}, SteamRefused),
        (b"", {"status": 429}, SteamUnavailable),
        (reply(row(1), {"error": "Bad item"}), {}, OutcomeUnknown),
        (b"<html>Oops</html>", {}, OutcomeUnknown),
        ({"response": {"item_json": "[{"}}, {}, OutcomeUnknown),
        (reply(row("seven")), {}, OutcomeUnknown),
        ([], {}, OutcomeUnknown),
    ],
)
def test_each_failure_says_whether_anything_may_have_happened(valve, client, body, options, error):
    valve.answer(body, **options)
    with pytest.raises(error) as raised:
        client.add_item(ALICE, [1])
    assert KEY not in str(raised.value)


def test_no_promo_due_and_nothing_held_are_answers(client):
    assert client.add_promo_item(ALICE).items == []
    assert client.get_inventory(ALICE) == []


def test_a_service_that_is_off_is_not_taken_for_an_empty_catalog(valve, client):
    valve.answer({"response": {}})
    with pytest.raises(SteamRefused, match="Is the Inventory Service on"):
        client.get_item_defs()


def test_a_final_nul_is_ignored(valve, client):
    valve.answer({"response": {"itemdef_json": json.dumps([{"itemdefid": "1"}]) + "\x00"}})
    assert client.get_item_defs() == [{"itemdefid": "1"}]


def test_a_reply_of_unpublished_shape_is_kept_raw(valve, client):
    valve.answer({"response": {"prices": [7]}}, times=2)
    assert client.get_quantity(ALICE, [1]) == (None, {"prices": [7]})
    assert client.get_price_sheet("EUR") == (None, {"prices": [7]})
    assert valve.calls[1][1]["ecurrency"] == 3


def test_it_works_in_a_program_that_has_no_django_settings(valve):
    valve.inventories[ALICE] = [row(7)]
    program = f"""from economy.inventory_client import InventoryClient
print(InventoryClient({valve.url!r}, key={KEY!r}, appid=480).get_inventory({ALICE})[0].itemid)"""
    assert subprocess.check_output([sys.executable, "-c", program], cwd=FILES_DIR, env={}) == b"7\n"

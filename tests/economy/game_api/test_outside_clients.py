"""Programs written for Valve's server, unmodified, against a running one of ours."""

import json
import subprocess

import pytest
import requests
from steam.webapi import WebAPI

from tests.support import make
from tests.support.environment import INVENTORY_KEY
from tests.support.game_server import stacks
from tests.support.make import ALICE, HAT

ORE, SWORD = 200, 300
STEAMID = 292733980074050545  # of Valve's examples


@pytest.fixture(autouse=True)
def _loopback_needs_no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "localhost,127.0.0.1")


def rows(reply, field="item_json"):
    assert reply["response"]["success"] is True, reply
    return json.loads(reply["response"][field])


def connect(live_server, key=INVENTORY_KEY):
    return WebAPI(key, apihost=live_server.url.removeprefix("http://"), https=False)


def test_the_steam_package_calls_every_method(live_server):
    make.itemdef(400, promo="manual", price="1;USD99")
    service, player = connect(live_server).IInventoryService, {"appid": 480, "steamid": ALICE}

    hat, ore = rows(
        service.AddItem(**player, itemdefid=[HAT] + [ORE] * 9, notify=True, requestid=1)
    )
    assert stacks(rows(service.AddPromoItem(**player, itemdefid=400))) == [(400, 1)]
    ore_id = ore["itemid"]
    assert stacks(rows(service.ConsumeItem(**player, itemid=ore_id, quantity="1"))) == [(ORE, 8)]
    crafted = service.ExchangeItem(
        **player, materialsitemid=[ore_id], materialsquantity=[2], outputitemdefid=SWORD
    )
    assert stacks(rows(crafted)) == [(ORE, 6), (SWORD, 1)]
    _, part = rows(service.SplitItemStack(**player, itemid=ore_id, quantity=4))
    combined = service.CombineItemStacks(
        **player, fromitemid=part["itemid"], destitemid=ore_id, quantity=1
    )
    assert stacks(rows(combined)) == [(ORE, 3), (ORE, 3)]
    merged = service.Consolidate(**player, itemdefid=[ORE], force=False)
    assert stacks(rows(merged)) == [(ORE, 0), (ORE, 6)]
    update = {"itemid": hat["itemid"], "property_name": "fx", "property_value_string": "blue"}
    modified = service.ModifyItems(
        appid=480, input_json={"steamid": str(ALICE), "timestamp": 1513274037, "updates": [update]}
    )
    assert rows(modified)[0]["dynamic_props"] == {"fx": "blue"}

    assert stacks(rows(service.GetInventory(**player))) == [
        (HAT, 1),
        (ORE, 6),
        (400, 1),
        (SWORD, 1),
    ]
    assert service.GetQuantity(**player, itemdefid=[ORE])["response"]["quantity"] == 6
    [sword] = rows(service.GetItemDefs(appid=480, itemdefids=[SWORD]), "itemdef_json")
    assert sword["exchange"] == "200x2"
    sheet = service.GetPriceSheet(ecurrency=1)["response"]
    assert sheet["prices"] == [{"itemdefid": "400", "price": 99}]


def test_the_steam_package_sees_a_wrong_key(live_server):
    with pytest.raises(requests.HTTPError, match="403"):
        connect(live_server, key="wrong")


def curl(*arguments):
    command = ["curl", "--silent", "--show-error", "--max-time", "30", *arguments]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def url(live_server, method, query=""):
    return f"{live_server.url}/IInventoryService/{method}/v1?{query}key={INVENTORY_KEY}"


def curl_multipart(address, *fields):
    forms = [argument for field in fields for argument in ("--form", field)]
    header = "content-type: multipart/form-data"
    return curl("--request", "POST", "--header", header, *forms, address)


def test_valves_example_of_add_item(live_server):
    make.itemdef(4111), make.itemdef(4112)
    reply = curl(
        *("-X", "POST", "-H", "Content-Type: application/x-www-form-urlencoded"),
        *("-d", "appid=480", "-d", f"steamid={STEAMID}"),
        *("-d", "itemdefid[0]=4111", "-d", "itemdefid[1]=4112"),
        url(live_server, "AddItem"),
    )
    assert stacks(rows(reply)) == make.holdings(STEAMID) == [(4111, 1), (4112, 1)]


def test_valves_example_of_exchange_item(live_server):
    make.itemdef(4111, exchange=f"{HAT}x2,{ORE}x5")
    materials = make.asset(STEAMID), make.asset(STEAMID), make.asset(STEAMID, ORE, 5)
    reply = curl_multipart(
        url(live_server, "ExchangeItem"),
        "appid=480",
        *(f"materialsitemid[{index}]={asset.pk}" for index, asset in enumerate(materials)),
        *("materialsquantity[0]=1", "materialsquantity[1]=1", "materialsquantity[2]=5"),
        *(f"steamid={STEAMID}", "outputitemdefid=4111"),
    )
    assert [row["state"] for row in rows(reply)] == ["removed"] * 3 + [""]
    assert make.holdings(STEAMID) == [(4111, 1)]


def test_valves_example_of_modify_items(live_server):
    reply = curl_multipart(
        url(live_server, "ModifyItems"),
        "appid=480",
        'input_json={ "steamid" : "76561197970323416", "timestamp" : 1513274037, "updates" : [] }',
    )
    assert rows(reply) == []


def test_valves_examples_of_the_two_reads(live_server):
    make.asset(STEAMID)
    inventory = curl(url(live_server, "GetInventory", f"appid=480&steamid={STEAMID}&"))
    assert stacks(rows(inventory)) == [(HAT, 1)]
    query = "appid=480&modifiedsince=&itemdefids=&workshopids=&steamid=xxxx&"
    assert len(rows(curl(url(live_server, "GetItemDefs", query)), "itemdef_json")) == 3

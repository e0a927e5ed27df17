import pytest

from economy.inventory_client import InventoryClient, PropertyUpdate
from economy.steam.web_api import SteamRefused
from tests.support import make
from tests.support.catalogs import load
from tests.support.environment import INVENTORY_KEY
from tests.support.make import ALICE

HAT, CROWN, BADGE = 1, 2, 3


@pytest.fixture
def client(live_server):
    load(
        {"itemdefid": HAT, "name": "Hat", "price": "1;USD99,EUR89", "tradable": True},
        {"itemdefid": CROWN, "name_english": "Crown", "exchange": "1x2", "workshopid": 77},
        {"itemdefid": BADGE, "promo": "manual", "my_own": {"a": [1]}},
    )
    return InventoryClient(live_server.url, key=INVENTORY_KEY, appid=480)


def test_the_ten_methods(client):
    assert [each["name"] for each in client.get_item_defs(itemdefids=[HAT])] == ["Hat"]
    assert [each["itemdefid"] for each in client.get_item_defs(workshopids=[77])] == ["2"]
    assert client.get_price_sheet("EUR").by_itemdefid == {HAT: (89, None)}

    assert len(client.add_item(ALICE, [HAT] * 3).items) == 3
    [stack] = [item for item in client.consolidate(ALICE, [HAT]).items if item.is_held]
    assert client.get_quantity(ALICE, [HAT]).by_itemdefid == {HAT: 3}
    assert client.consume_item(ALICE, stack.itemid).items[0].quantity == 2

    crafted = client.exchange_item(ALICE, {stack.itemid: 2}, CROWN).items
    [crown] = [item for item in crafted if item.is_held]
    values = {"motto": "7", "kills": -(2**63), "wear": 0.5, "is_lit": False}
    client.modify_items(ALICE, [PropertyUpdate(crown.itemid, *each) for each in values.items()])
    client.add_promo_item(ALICE, BADGE)

    held = {item.itemdefid: item.properties for item in client.get_inventory(ALICE)}
    assert held == {CROWN: values, BADGE: {}}


def test_a_grant_is_replayed_with_its_properties_and_its_lock(client):
    options = {"properties": {"kills": 1}, "trade_restriction": True, "requestid": 2**64 - 1}
    first, second = (client.add_item(ALICE, [HAT, HAT], **options) for _ in range(2))
    assert (first.is_replayed, second.is_replayed) == (False, True)
    assert first.items == second.items
    assert all(item.tradable_after and item.properties == {"kills": 1} for item in first.items)
    assert make.holdings(ALICE) == [(HAT, 1)] * 2


def test_a_refusal_carries_its_reason(client):
    with pytest.raises(SteamRefused, match="404 does not exist"):
        client.add_item(ALICE, [404])


def test_a_draw_of_nothing_is_no_refusal(client):
    load({"itemdefid": 4, "type": "bundle", "bundle": "4x0"})
    assert client.add_item(ALICE, [4]).items == []


def test_its_own_definitions_import_as_unchanged(client):
    assert load(*client.get_item_defs(), strict=True).unchanged == 3

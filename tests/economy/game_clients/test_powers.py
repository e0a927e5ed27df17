"""A game client does for its own player what Valve's SDK can, and nothing else."""

import json
from datetime import timedelta
from urllib.parse import urlencode

from economy.base import clock
from economy.game_api.clients.allowed import ALLOWANCES
from economy.inventory import properties
from economy.ledger.models import Asset, Posting
from offers.api import rate_limits
from offers.api.urls import ROUTES
from tests.support import game_server, make
from tests.support.game_client import Game
from tests.support.game_server import CLIENT, books, path, refusal_of, rows_of, stacks
from tests.support.make import ALICE, BOB

FORBIDDEN = 403, 15, "servers_only"
FORM = "application/x-www-form-urlencoded"


def naming(asset, name, value="x"):
    return {"itemid": asset.pk, "property_name": name, "property_value_string": value}


def wire_forms(method, token, fields, name, value):
    """Each way to send one more parameter."""
    url, base = path(method), {"access_token": token, **fields}
    yield CLIENT.post(url, urlencode(base | {name: value}), FORM)
    yield CLIENT.post(url, base | {name: value})
    yield CLIENT.post(url, base | {name: value}, "application/json")
    yield CLIENT.post(url, base | {name: [value]}, "application/json")
    yield CLIENT.post(url, base | {f"{name}[0]": value})
    yield CLIENT.post(f"{url}?{urlencode({name: value})}", base)
    yield CLIENT.post(url, base | {"input_json": json.dumps({name: value})})
    yield CLIENT.post(url, base | {"input_json": {name: value}}, "application/json")
    yield CLIENT.post(url, base | {name: value, "input_json": json.dumps({name: ""})})


def test_it_splits_combines_crafts_and_consumes(game):
    ore = make.asset(ALICE, 200, 5)

    _, part = game.items("SplitItemStack", itemid=ore.pk, quantity=2)
    game.items("CombineItemStacks", fromitemid=part["itemid"], destitemid=ore.pk, quantity=2)
    game.items("ExchangeItem", materialsitemid=[ore.pk], materialsquantity=[2], outputitemdefid=300)
    game.items("ConsumeItem", itemid=ore.pk, steamid=ALICE, appid=480)

    assert stacks(game.items("GetInventory")) == [(200, 2), (300, 1)]
    assert stacks(rows_of(game.get(path("GetInventory")))) == [(200, 2), (300, 1)]
    assert game.answer("GetPriceSheet")["prices"] == [{"itemdefid": "100", "price": 299}]
    assert Posting.objects.filter(actor="game client").count() == 4
    assert game.refused("GetInventory", appid=440) == (403, 15, "wrong_app")


def test_every_other_method_is_closed(game, settings):
    closed = game_server.VERBS.keys() - ALLOWANCES.keys()

    assert {"AddItem", "Consolidate", "GetQuantity"} <= closed
    for method in closed:
        assert game.refused(method, itemdefid=[100], force=True) == FORBIDDEN
    as_key = game_server.refused("AddItem", key=game.token, itemdefid=[100])
    assert as_key == (403, 15, "wrong_key")
    settings.GAME_CLIENT_DENIED_METHODS = ["ConsumeItem"]
    assert game.refused("ConsumeItem", itemid=make.asset(ALICE).pk) == FORBIDDEN


def test_it_names_no_other_player_in_any_wire_form(game):
    hat = make.asset(BOB)
    fields, before = {"itemid": hat.pk}, books()

    for response in wire_forms("ConsumeItem", game.token, fields, "steamid", BOB):
        assert refusal_of(response) == FORBIDDEN
    for twice in [ALICE, BOB], [BOB, ALICE]:
        form = {"access_token": game.token, "steamid": twice, **fields}
        assert refusal_of(CLIENT.post(path("ConsumeItem"), form)) == FORBIDDEN
    assert game.refused("GetInventory", steamid=BOB) == FORBIDDEN
    assert game.refused("ConsumeItem", **fields)[:2] == (200, 9)
    assert books() == before


def test_a_promo_comes_once_as_defined_and_only_if_earned(game, steam):
    make.itemdef(400, promo="manual")
    make.itemdef(401, promo="ach:WIN")
    make.itemdef(402, type="generator", bundle="100")
    for name, value in ("itemquantity", 999), ("itempropsjson", '{"_power": 9}'), ("notify", 1):
        for response in wire_forms("AddPromoItem", game.token, {"itemdefid": 400}, name, value):
            assert refusal_of(response) == FORBIDDEN

    for no_promo in 100, 402:
        assert game.refused("AddPromoItem", itemdefid=no_promo)[2] == "not_a_promo"
    assert stacks(game.items("AddPromoItem", itemdefid=[400, 400, 401])) == [(400, 1)]
    assert game.items("AddPromoItem", itemdefid=400) == []
    steam.account(ALICE, achievements=["WIN"])
    assert stacks(game.items("AddPromoItem")) == [(401, 1)]


def test_a_generator_needs_its_recipe(game):
    make.itemdef(402, type="generator", bundle="100")
    spent = {"materialsitemid": [make.asset(ALICE, 200).pk], "materialsquantity": [1]}

    assert game.refused("ExchangeItem", outputitemdefid=402, **spent)[2] == "no_recipe"
    assert game.refused("ExchangeItem", outputitemdefid=402)[0] == 400


def test_it_changes_only_the_allowed_properties(game, settings):
    hat = make.asset(ALICE, properties={"level": 1})
    assert game.refused("ModifyItems", updates=[naming(hat, "nickname")]) == FORBIDDEN
    settings.GAME_CLIENT_WRITABLE_PROPERTIES = ["nickname"]
    removal = {"itemid": hat.pk, "property_name": "level", "remove_property": True}

    for other in naming(hat, "level"), naming(hat, "Nickname"), removal, json.dumps(removal):
        assert game.refused("ModifyItems", updates=[naming(hat, "nickname"), other]) == FORBIDDEN
    assert game.refused("ModifyItems", **{"updates[0]": removal}) == FORBIDDEN
    game.items("ModifyItems", updates=[naming(hat, "nickname", "Top")])

    assert Asset.objects.get(pk=hat.pk).properties == {"level": 1, "nickname": "Top"}


def test_it_cannot_fill_the_room_for_properties(game, settings):
    settings.GAME_CLIENT_WRITABLE_PROPERTIES = ["nickname"]
    hat = make.asset(ALICE)

    for long in "x" * 127, "帽" * 43, '"' * 64:
        refusal = game.refused("ModifyItems", updates=[naming(hat, "nickname", long)])
        assert refusal == (200, 25, "limit_exceeded")
    game.items("ModifyItems", updates=[naming(hat, "nickname", "x" * 126)])


def test_it_earns_drops_by_our_clock_alone(game):
    make.itemdef(900, type="playtimegenerator", bundle="100", drop_interval=4)
    start = clock.now()

    def drops_after(minutes):
        with clock.at(start + timedelta(minutes=minutes)):
            game.answer("SendItemDropHeartbeat", playtime=9999, minutes=9999)
            return stacks(game.items("TriggerItemDrop", itemdefid=900, force=True))

    assert [drops_after(each) for each in (0, 2, 2, 2, 4, 4)] == [[], [], [], [], [(100, 1)], []]
    assert game.refused("TriggerItemDrop", itemdefid=100)[2] == "not_a_playtime_generator"
    assert game.refused("SendItemDropHeartbeat", steamid=BOB) == FORBIDDEN


def test_it_cannot_use_up_the_servers_changes(game, settings, monkeypatch):
    settings.GAME_CLIENT_WRITABLE_PROPERTIES = ["nickname"]
    monkeypatch.setattr(properties, "MAX_CHANGES_PER_MINUTE", 1)
    hat = make.asset(ALICE)
    game.items("ModifyItems", updates=[naming(hat, "nickname")])

    assert game.refused("ModifyItems", updates=[naming(hat, "nickname", "y")])[0] == 429
    game_server.items("ModifyItems", updates=[naming(hat, "wear")])


def test_it_sees_only_the_allowed_underscore_properties(game, settings):
    settings.GAME_CLIENT_READABLE_PROPERTIES = ["_slot"]
    stored = {"level": 1, "_slot": 2, "_seed": "secret"}
    ore = make.asset(ALICE, 200, 9, properties=stored)

    for method in "GetInventory", "SplitItemStack", "SplitItemStack", "ConsumeItem":
        for row in game.items(method, itemid=ore.pk, quantity=1, requestid=1):
            assert row["dynamic_props"] == {"level": 1, "_slot": 2}
    assert game_server.items("GetInventory")[0]["dynamic_props"] == stored


def test_it_is_sent_no_hidden_definition(game):
    make.itemdef(500, hidden=True)
    make.itemdef(501, _note="secret")

    for fields in {}, {"itemdefids": [500, 501]}, {"cache_max_age_seconds": 1}:
        listed = game.answer("GetItemDefs", **fields)["itemdef_json"]
        assert '"501"' in listed and '"500"' not in listed and "secret" not in listed
    served = game_server.answer_of(game_server.send("GetItemDefs", cache_max_age_seconds=1))
    assert '"500"' in served["itemdef_json"]


def test_it_trades_and_no_route_there_shows_an_underscore_property(game):
    stored = {"_seed": "secret"}
    make.money(ALICE, 5000)
    make.money(BOB, 5000)
    make.asset(ALICE, properties=stored)
    sold, own, other = (make.listed(each, properties=stored) for each in (BOB, ALICE, BOB))
    game.do("/item/buy", id=sold.pk, price=1000)
    game.do("/offers/create", id=other.pk, price=900)
    game.do("/item/buyorder", itemid=100, value=5, amount=1)
    known = {"item": 100, "userid": BOB, "backpackid": make.offer(BOB, own).listing_id}

    for route in (each for each in ROUTES if each.method == "get"):
        response = game.get(route.name.format(**known), items=100)
        is_refused = route.name == "/user/disconnect"  # a game token cannot be
        assert response.status_code == (400 if is_refused else 200), route.name
        assert b"secret" not in response.content and b"_seed" not in response.content


def test_its_requestids_are_apart_from_the_servers(game):
    ore = make.asset(ALICE, 200, 5)
    consume = {"itemid": ore.pk, "requestid": 7}

    assert [game.answer("ConsumeItem", **consume)["replayed"] for _ in "12"] == [False, True]
    assert stacks(game_server.items("ConsumeItem", **consume)) == [(200, 3)]


def test_it_is_limited_for_each_player_whatever_the_token(game, settings):
    second, bobs = Game(ALICE), Game(BOB)
    settings.API_RATE_LIMIT = 1, 60
    game.items("GetInventory")

    response = second.send("GetInventory")

    assert refusal_of(response) == (429, 84, "rate_limited")
    assert 0 < int(response["Retry-After"]) <= 60
    bobs.items("GetInventory")
    for _ in range(2):
        game_server.items("GetInventory")


def test_what_asks_steam_has_an_hourly_limit(game, monkeypatch):
    monkeypatch.setattr(rate_limits, "STEAM_CALLS_PER_HOUR", 1)
    game.items("AddPromoItem")

    response = game.send("AddPromoItem")

    assert response.status_code == 429 and int(response["Retry-After"]) > 3000

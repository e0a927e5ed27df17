import logging

import pytest
from django.db import OperationalError

from economy.callbacks import log
from economy.callbacks.models import CallbackLog
from economy.callbacks.urls import METHODS
from economy.inventory import backpacks
from tests.support import make
from tests.support.asset_server import call, ok, send, set_unowned, trade_parameters
from tests.support.environment import ASSET_SERVER_KEY, INVENTORY_KEY
from tests.support.make import ALICE

READ = {"key": ASSET_SERVER_KEY, "steamid": ALICE}


def test_every_method_refuses_a_missing_or_wrong_key():
    for method in METHODS:
        for key in None, "", INVENTORY_KEY, ASSET_SERVER_KEY + "\x00", [ASSET_SERVER_KEY] * 2:
            response = send(method.name, key=key)
            assert (response.status_code, response["X-Error-Code"]) == (403, "wrong_key")
            assert response.json()["result"]["success"] is False


def test_keys_rotate_and_with_none_set_everyone_is_refused(settings):
    settings.STEAM_ASSET_SERVER_KEY = ["new", "old"]
    assert all(call("GetContexts", steamid=ALICE, key=key)["success"] for key in ("new", "old"))

    settings.STEAM_ASSET_SERVER_KEY = []
    assert not any(call("GetContexts", steamid=ALICE, key=key)["success"] for key in ("", "new"))


def test_another_games_call_is_refused():
    assert call("GetContexts", steamid=ALICE, appid=440)["code"] == "wrong_app"
    assert set_unowned(ALICE, 1, appid=None)["code"] == "invalid_input"


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/assetapi/GetContexts/v0001", 200),
        ("/assetapi/GetContexts/v0001/", 200),
        ("/assetapi//GetContexts/v1", 200),
        ("/assetapi/GetContexts/v0002", 404),
        ("/assetapi/GetEverything/v0001", 404),
        ("/assetapi/GetContexts", 404),
        ("/assetapi", 404),
    ],
)
def test_every_path_gets_the_envelope_and_none_redirects(client, path, status):
    response = client.get(path, READ)
    assert (response.status_code, response.json()["result"]["success"]) == (status, status == 200)


def test_a_change_cannot_be_made_by_get(client):
    hat = make.asset(ALICE)

    response = client.get(
        "/assetapi/TradeSetUnowned/v0001", READ | {"appid": 480} | trade_parameters(ALICE, hat.pk)
    )

    assert (response.status_code, response["Allow"]) == (405, "POST")
    assert response.json()["result"]["should_retry"] == 1
    assert make.holdings(ALICE) == [(make.HAT, 1)]


def test_each_call_is_logged_with_its_outcome_and_never_with_a_key(caplog):
    caplog.set_level(logging.INFO)
    hat = make.asset(ALICE)

    taken = set_unowned(ALICE, hat.pk, echo=f"?key={ASSET_SERVER_KEY}")
    set_unowned(ALICE, hat.pk, 2)
    ok("GetContexts", steamid=ALICE)
    call("GetContexts", steamid=ALICE, key=INVENTORY_KEY)

    rows = list(CallbackLog.objects.order_by("pk").values())
    assert [(row["method"], row["steamid"], row["outcome"]) for row in rows] == [
        ("TradeSetUnowned", ALICE, "ok"),
        ("TradeSetUnowned", ALICE, "asset_not_held"),
        ("GetContexts", ALICE, "ok"),
        ("GetContexts", None, "wrong_key"),
    ]
    assert (rows[0]["parameters"]["assetid"], rows[0]["answer"]) == (str(hat.pk), taken)
    written = repr(rows) + repr([vars(record) for record in caplog.records])
    assert "/assetapi/GetContexts" in written
    assert ASSET_SERVER_KEY not in written
    assert INVENTORY_KEY not in written


def test_strangers_cannot_fill_the_log(monkeypatch):
    monkeypatch.setattr(log, "FLOOD_FAILURES_PER_MINUTE", 3)

    for _ in range(6):
        call("GetContexts", key="guess")
    call("GetContexts")

    outcomes = CallbackLog.objects.order_by("pk").values_list("outcome", flat=True)
    assert list(outcomes) == ["wrong_key"] * 3 + ["invalid_input"]


def test_a_dead_database_still_gets_the_envelope(monkeypatch):
    def refuse(*_):
        raise OperationalError

    monkeypatch.setattr(backpacks, "shown_items", refuse)
    monkeypatch.setattr(log, "record", refuse)

    assert call("GetContexts", steamid=ALICE)["code"] == "internal_error"


@pytest.mark.parametrize("padding", ["x" * 2**20, "&x=" * 5001], ids=["bytes", "fields"])
def test_an_oversized_request_is_refused_and_may_be_retried(client, padding):
    response = client.post(
        "/assetapi/TradeSetUnowned/v0001",
        f"key={ASSET_SERVER_KEY}&padding={padding}",
        "application/x-www-form-urlencoded",
    )

    assert response["X-Error-Code"] == "request_too_large"
    assert response.json()["result"]["should_retry"] == 1

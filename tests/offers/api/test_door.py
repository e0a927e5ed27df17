"""What every route shares: tokens, envelopes, limits and replays."""

import logging
import socket
import time
from datetime import timedelta
from functools import partial

import jwt
import pytest
from django.db import OperationalError
from django.test import Client

from economy.base import broker, clock
from economy.base.errors import Busy
from economy.ledger import balances, freezes
from economy.ledger.models import IdempotencyRecord, Posting
from economy.players import api_keys
from marketplace.demo.stand_in import tickets
from offers import haggling
from offers.api import rate_limits
from offers.api.urls import ROUTES
from tests.support import make, races
from tests.support.bots import Bot, content, refusal
from tests.support.make import ALICE, BOB, HAT

DEAD_TOKEN = "You need to be connected to access this resource"
KEYED = {"Idempotency-Key": "first"}


def path_of(route):
    return route.name.format(item=HAT, backpackid=1, userid=1)


def balance_with(token):
    return Client().get("/user/balance", headers={"Authorization": token})


def test_logging_in_needs_a_live_key(client, caplog):
    caplog.set_level(logging.DEBUG)
    key = api_keys.issue_key(steamid=ALICE)
    log_in = partial(client.post, "/user/login", content_type="application/json")

    assert refusal(log_in({})) == "Missing required parameter: apiKey"
    for wrong in key[:-1], key + "\0", 5, [key], {"a": key}, True:
        assert refusal(log_in({"apiKey": wrong}), 403) == "Invalid API key"
    token = content(log_in({"apiKey": key}))["jwt"]

    claims = jwt.decode(token, options={"verify_signature": False})
    assert (claims["iss"], claims["sub"], claims["steamid"]) == ("API", str(ALICE), str(ALICE))
    assert content(balance_with(f"bearer {token}")) == {"balance": 0, "held": 0, "debt": 0}
    assert key not in caplog.text and token not in caplog.text


def test_only_the_public_reads_and_the_login_are_open(client):
    opened = []
    for route in ROUTES:
        response = client.generic(route.method.upper(), path_of(route))
        if response.status_code == 401:
            assert refusal(response, 401) == DEAD_TOKEN
            assert response["WWW-Authenticate"] == "Bearer"
        else:
            opened.append(route.name)

    assert opened == [
        *("/feed/market", "/user/login", "/user/steamLogin"),
        *("/item/details/{item}", "/item/details/fromid/{backpackid}"),
        *("/item/listing/count/{item}", "/item/listing/{item}", "/item/buyorderList/{item}"),
        "/user/store/{userid}",
    ]


def test_a_token_that_we_did_not_sign_is_dead(alice):
    claims = jwt.decode(alice.token, options={"verify_signature": False})
    forged = jwt.encode(claims, "x" * 32), jwt.encode(claims, None, "none")

    for token in *forged, alice.token[:-2], alice.key, "", "é", "a.b.c":
        assert refusal(balance_with(f"Bearer {token}"), 401) == DEAD_TOKEN
    assert refusal(balance_with(f"Basic {alice.token}"), 401) == DEAD_TOKEN


def test_a_token_lasts_31_days(alice):
    with clock.at(clock.now() + timedelta(days=30, hours=23)):
        alice.read("/user/balance")
    with clock.at(clock.now() + timedelta(days=31)):
        refusal(alice.get("/user/balance"), 401)


def test_revoking_a_key_ends_its_tokens_and_a_freeze_ends_them_all(alice):
    second = Bot(ALICE)
    alice.read("/user/balance")

    api_keys.revoke_key(steamid=ALICE, key_id=api_keys.find_key(alice.key).pk)
    refusal(alice.get("/user/balance"), 401)
    refusal(alice.post("/user/login", apiKey=alice.key), 403)
    second.read("/user/balance")

    freezes.freeze(steamid=ALICE, actor=make.AGENT)
    freezes.unfreeze(steamid=ALICE)
    refusal(second.get("/user/balance"), 401)


def test_no_route_redirects_and_every_reply_is_the_envelope(alice, settings):
    settings.SECURE_SSL_REDIRECT = True
    for route in (each for each in ROUTES if each.name != "/user/disconnect"):  # it works once
        call = partial(alice.client.generic, route.method.upper(), HTTP_ACCEPT="text/html")
        bare, slashed = (call(path_of(route) + end) for end in ("", "/?format=api"))
        assert bare.status_code in (200, 400)
        assert (bare.status_code, bare.json()) == (slashed.status_code, slashed.json())
    for path in "/offers/nothing", "/user", "/item/", "/inventory/price//", "/item/details/1/2/3":
        assert refusal(alice.post(path), 404) == "No such route"


def test_a_route_takes_one_method(alice):
    wrong = alice.get("/offers/accept")

    assert (refusal(wrong, 405), wrong["Allow"]) == ("Method not allowed", "POST")
    assert alice.client.head("/offers/received").status_code == 405


@pytest.mark.parametrize(
    ("error", "status", "code"),
    [
        (Busy, 503, "busy"),
        (OperationalError, 503, "outcome_unknown"),
        (KeyError, 500, "server_error"),
    ],
)
def test_our_own_failures_are_not_passed_off_as_refusals(alice, monkeypatch, error, status, code):
    def fail(**_):
        raise error

    monkeypatch.setattr(haggling, "accept_offer", fail)

    response = alice.post("/offers/accept", id=1)

    assert "Failed to accept" not in refusal(response, status)
    assert (response["X-Error-Code"], "Retry-After" in response) == (code, status == 503)


def test_the_limit_is_for_each_player_and_route(alice, bob, settings):
    with_another_key = Bot(ALICE)
    settings.API_RATE_LIMIT = 2, 60

    replies = [alice.get(path) for path in ("/user/balance", "/user/balance/", "/user/balance")]

    assert [each["X-RateLimit-Remaining"] for each in replies] == ["1", "0", "0"]
    wait = int(replies[2]["Retry-After"])
    assert 0 < wait <= 60
    assert refusal(replies[2], 429) == f"Too many requests, try again in {wait} seconds"
    assert replies[2]["X-RateLimit-Limit"] == "2"
    assert int(replies[2]["X-RateLimit-Reset"]) == pytest.approx(time.time() + wait, abs=3)
    refusal(with_another_key.get("/user/balance"), 429)
    alice.read("/user/infos")
    bob.read("/user/balance")


def test_the_limit_can_be_off(alice, settings):
    settings.API_RATE_LIMIT = None

    assert "X-RateLimit-Limit" not in alice.get("/user/balance")


def test_logins_are_limited_by_address(client, settings):
    settings.API_RATE_LIMIT = 1, 60
    addresses = "192.0.2.1", "192.0.2.1", "192.0.2.2", "2001:db8::1", "2001:db8::2"

    replies = [client.post("/user/login", {"apiKey": "x"}, REMOTE_ADDR=each) for each in addresses]

    assert [each.status_code for each in replies] == [403, 429, 403, 403, 429]


@pytest.fixture
def _redis_is_down(settings, tmp_path, monkeypatch):
    settings.REDIS_URL = f"unix://{tmp_path}/nothing"
    monkeypatch.setattr(rate_limits, "_local_windows", {})


@pytest.mark.parametrize("has_redis", [True, False])
def test_a_window_ends(request, settings, has_redis):
    if not has_redis:
        request.getfixturevalue("_redis_is_down")
    settings.API_RATE_LIMIT = 1, 1
    headers = {}
    rate_limits.spend("/route", ALICE, headers)
    with pytest.raises(rate_limits.RateLimited):
        rate_limits.spend("/route", ALICE, headers)

    time.sleep(int(headers["Retry-After"]) + 0.01)

    rate_limits.spend("/route", ALICE, headers)


def test_without_redis_trading_goes_on_and_logins_stay_limited(
    alice, bob, _redis_is_down, settings
):
    settings.API_RATE_LIMIT = 2, 60

    alice.do("/offers/accept", id=make.offer(BOB, make.listed(ALICE)).pk)
    logins = [alice.post("/user/login", apiKey=key) for key in (alice.key, "guess", "guess")]

    assert [each.status_code for each in logins] == [200, 403, 429]


def test_a_hung_redis_is_not_waited_for_again(alice, settings, monkeypatch):
    monkeypatch.setattr(broker, "TIMEOUT_SECONDS", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.REDIS_URL = f"redis://127.0.0.1:{silent.getsockname()[1]}"
        alice.read("/user/balance")
        monkeypatch.setattr(broker, "client", lambda: pytest.fail("Redis was asked again"))

        alice.read("/user/balance")


def test_counts_kept_without_redis_are_bounded(_redis_is_down, monkeypatch):
    monkeypatch.setattr(rate_limits, "MOST_LOCAL_WINDOWS", 2)

    for caller in 1, 2, 1, 3:
        rate_limits.spend("/route", caller, {})

    assert list(rate_limits._local_windows) == ["rate:/route:1", "rate:/route:3"]


def test_every_post_acts_once_for_a_key(alice, bob, steam):
    stack, other = make.asset(ALICE, quantity=9), make.listed(ALICE)
    order = {"itemid": HAT, "value": 5, "amount": 2}
    done = set()

    def twice(bot, path, key="first", **body):
        first = bot.post(path, {"Idempotency-Key": key}, **body)
        postings = Posting.objects.count()
        second = bot.post(path, {"Idempotency-Key": key}, **body)
        assert content(first) == content(second)
        assert "Idempotent-Replayed" not in first and second["Idempotent-Replayed"] == "true"
        assert Posting.objects.count() == postings
        done.add(path)

    twice(bob, "/user/login", apiKey=bob.key)
    twice(bob, "/user/steamLogin", ticket=tickets.issue(BOB))
    twice(alice, "/inventory/price", ids=stack.pk, price=1000)
    twice(bob, "/item/buy", id=stack.pk, price=1000)
    twice(alice, "/offers/accept", id=make.offer(BOB, stack).pk)
    twice(alice, "/offers/decline", id=make.offer(BOB, stack).pk)
    twice(bob, "/offers/remove", id=make.offer(BOB, stack).pk)
    twice(bob, "/offers/create", id=other.pk, price=900)
    for bot, verb in (bob, "accept"), (bob, "decline"), (alice, "remove"):
        offer = make.offer(BOB, make.listed(ALICE))
        twice(alice, "/offers/counter", verb, id=offer.pk, price=950)
        twice(bot, f"/offers/{verb}Counter", id=offer.pk)
    twice(alice, "/offers/leastPrice", id=stack.pk, price=5)
    twice(alice, "/offers/block", steamid=BOB)
    twice(alice, "/offers/unblock", steamid=BOB)
    twice(bob, "/user/watch", itemid=HAT)
    twice(bob, "/user/unwatch", itemid=HAT)
    twice(bob, "/cart/add", assetId=stack.pk)
    twice(bob, "/payment/mannco", type="items", tos_timestamp=1, items=stack.pk)
    twice(bob, "/cart/bulk", itemId=HAT, count=1)
    twice(bob, "/cart/update")
    twice(bob, "/cart/remove", cartId=bob.read("/cart/get")["cart"][0]["cartId"])
    twice(alice, "/inventory/unlist", ids=stack.pk)
    twice(bob, "/item/buyorder", **order)
    twice(bob, "/item/buyorder/update", **order)
    twice(bob, "/item/buyorder/bulk", orders=[order, order | {"itemid": make.itemdef(7).pk}])
    twice(bob, "/item/buyorder/remove", itemid=HAT)

    assert done == {route.name for route in ROUTES if route.method == "post"}
    assert "eyJ" not in str(list(IdempotencyRecord.objects.values())), "a token was stored"


def test_one_key_sent_many_times_at_once_buys_once(bob):
    stack = make.listed(ALICE, quantity=5)

    replies = races.race(*[partial(bob.post, "/item/buy", KEYED, id=stack.pk, price=1000)] * 5)

    assert len({content(each)["assetId"] for each in replies}) == 1
    assert make.wallet(BOB) == 9000


def test_a_key_belongs_to_one_player_and_one_request(alice, bob):
    stack = make.listed(make.CAROL, quantity=5)
    buy = {"id": stack.pk, "price": 1000}
    assert refusal(alice.post("/item/buy", KEYED, **buy)) == "Insufficient balance"
    make.money(ALICE, 1000)

    bought = {content(bot.post("/item/buy", KEYED, **buy))["assetId"] for bot in (alice, bob)}

    assert len(bought) == 2
    assert bob.client.post("/item/buy", buy, headers=KEYED)["Idempotent-Replayed"] == "true"
    assert bob.post("/item/buy", KEYED, **buy, amount=2)["X-Error-Code"] == "idempotency_key_reused"
    assert balances.get_balance(BOB).available == 9000


@pytest.mark.parametrize("key", ["", "k" * 201, "é", "a\0b"])
def test_a_malformed_key_is_refused(bob, key):
    hat = make.listed(ALICE)

    response = bob.post("/item/buy", {"Idempotency-Key": key}, id=hat.pk, price=1000)

    assert refusal(response).startswith("Idempotency-Key must be")
    assert make.wallet(BOB) == 10_000

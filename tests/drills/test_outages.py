"""One slow dependency must not take the node down. The long drill has the shipped time-outs."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from datetime import UTC, datetime
from urllib.parse import parse_qsl, urlsplit

import httpx
import pytest

from economy.steam import openid, transport
from tests.support import waiting
from tests.support.doors import Doors
from tests.support.make import ALICE
from tests.support.processes import Installation
from tests.support.servers.postgres import Postgres

CROWD = 24
STEAM_CALLS = transport.MOST_CALLS_AT_ONCE


def timed(call, *arguments, **options):
    started = time.monotonic()
    return call(*arguments, **options), time.monotonic() - started


def come_back_from_steam(url):
    with httpx.Client(base_url=url, timeout=60, trust_env=False) as browser:
        provider = urlsplit(browser.get("/sign-in/").headers["Location"])
        return_to = dict(parse_qsl(provider.query))["openid.return_to"]
        identity = f"https://steamcommunity.com/openid/id/{ALICE}"
        answer = {
            **{"ns": openid.NAMESPACE, "mode": "id_res", "signed": openid.SIGNED, "sig": "c2ln"},
            **{"claimed_id": identity, "identity": identity, "assoc_handle": "1234567890"},
            "op_endpoint": provider._replace(query="").geturl(),
            "return_to": return_to,
            "response_nonce": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}abc",
        }
        return browser.get(httpx.URL(return_to).copy_merge_params(openid.with_prefix(answer)))


def assert_serves_promptly(client):
    doors = Doors(client)
    for path in "/healthz", "/":
        reply, seconds = timed(client.get, path)
        assert (reply.status_code, seconds < 1) == (200, True), f"{path} took {seconds} s"
    for door, method in (doors.game, "GetInventory"), (doors.steam, "GetContexts"):
        reply, seconds = timed(door, method, steamid=ALICE, parent=0)
        assert (reply["success"], seconds < 1) == (True, True), f"{method} took {seconds} s"


def test_neither_a_hanging_steam_nor_unfinished_posts_delay_anyone_else(install):
    with ExitStack() as stack:
        steam = stack.enter_context(socket.create_server(("127.0.0.1", 0)))  # it never answers
        provider = f"http://127.0.0.1:{steam.getsockname()[1]}/openid/login"
        node = install(STEAM_OPENID_URL=provider, WEB_WORKERS="1")
        client = stack.enter_context(node.serving("--only=web"))
        client.get("/")
        for _ in range(CROWD):
            post = stack.enter_context(socket.create_connection(("127.0.0.1", node.port)))
            post.sendall(b"POST /user/login HTTP/1.1\r\nHost: 127.0.0.1\r\n")
            post.sendall(b"Content-Type: application/json\r\nContent-Length: 99\r\n\r\n{")

        crowd = stack.enter_context(ThreadPoolExecutor(CROWD))
        sign_ins = [crowd.submit(come_back_from_steam, node.url) for _ in range(CROWD)]
        waiting.until(lambda: sum(each.done() for each in sign_ins) >= CROWD - STEAM_CALLS)

        assert_serves_promptly(client)
        turned_away, still_waiting = wait(sign_ins, timeout=0)
        steam.close()

    assert len(still_waiting) == STEAM_CALLS
    for reply in (each.result() for each in turned_away):
        assert (reply.status_code, "try again" in reply.text.lower()) == (503, True)


@pytest.fixture
def hurry(is_long):
    return {} if is_long else {"STATEMENT_SECONDS": "3"}


@pytest.mark.usefixtures("_only_in_drills_and_ci")
def test_a_frozen_primary_gives_503_and_its_promoted_standby_takes_over(workspace, hurry):
    with ExitStack() as stack:
        primary = stack.enter_context(Postgres(workspace / "primary").running())
        key = Installation(workspace / "node", DATABASE_URL=primary.url).command("api_key", ALICE)
        standby = stack.enter_context(primary.standby(workspace / "standby"))
        both = primary.url.replace(primary.address, f"{primary.address},{standby.address}")
        settings = {"DATABASE_URL": both, "METRICS_TOKEN": "token", "WEB_WORKERS": "1", **hurry}
        client = stack.enter_context(Installation(workspace / "node", **settings).serving())
        token = Doors(client).log_in(key.stdout.split()[1])
        as_alice = {"Authorization": f"Bearer {token}"}

        primary.freeze()
        with ThreadPoolExecutor(CROWD) as crowd:
            pages = [crowd.submit(timed, client.get, f"/market/{n}") for n in range(CROWD - 2)]
            scrape = {"headers": {"Authorization": "Bearer token"}}
            pages.append(crowd.submit(timed, client.get, "/metrics", **scrape))
            purchase = {"json": {"id": 1, "price": 1}, "headers": as_alice}
            pages.append(buying := crowd.submit(timed, client.post, "/item/buy", **purchase))
            health, seconds = timed(client.get, "/healthz")

        assert (health.status_code, health.json()["database"], seconds < 5) == (503, "down", True)
        assert {each.result()[0].status_code for each in pages} == {503}
        assert max(each.result()[1] for each in pages) < 15
        assert buying.result()[0].headers["X-Error-Code"] == "outcome_unknown"

        standby.promote()
        started = time.monotonic()
        waiting.until(lambda: client.get("/user/balance", headers=as_alice).is_success, 30)
        waiting.until(lambda: client.get("/healthz").is_success, 30)
        assert time.monotonic() - started < 30

        standby.sql("ALTER SYSTEM SET default_transaction_read_only = on")
        standby.sql("SELECT pg_reload_conf()")
        refusal = waiting.until(lambda: (reply := client.get("/healthz")).is_error and reply)
        assert (refusal.status_code, refusal.json()["database"]) == (503, "read-only")
        primary.thaw()

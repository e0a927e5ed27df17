import json
import threading
from datetime import timedelta

import pytest
import time_machine
from standardwebhooks import Webhook, WebhookVerificationError

from economy.base import clock
from economy.events.models import Event
from economy.events.writing import emit
from economy.ledger import actors, audit, cases, freezes, rollback
from economy.ledger.models import Case
from marketplace.environment import CannotStart
from marketplace.webhooks import addresses, outbox, sending, tasks
from marketplace.webhooks.models import Delivery
from tests.support import damage, make, races, waiting
from tests.support.environment import UNREACHABLE_URL
from tests.support.make import ALICE, BOB, HAT
from tests.support.staff import Staff, words
from tests.support.webhooks import SECRET, Receiver

PAGE = "/admin/webhooks/"


@pytest.fixture
def configure(settings):
    def configure_(*urls, secrets=(SECRET,)):
        settings.WEBHOOK_URLS = addresses.parse(urls)
        settings.WEBHOOK_SECRET = addresses.parse_secrets(secrets, settings.WEBHOOK_URLS)

    return configure_


@pytest.fixture
def game(configure):
    with Receiver() as receiver:
        configure(receiver.url)
        yield receiver


@pytest.fixture
def other():
    with Receiver() as receiver:
        yield receiver


@pytest.fixture
def time():
    with time_machine.travel(clock.now(), tick=False) as traveller:
        yield traveller


def deliver():
    outbox.collect()
    for thread in sending.start():
        thread.join()


def freeze(steamid=ALICE):
    freezes.freeze(steamid=steamid, actor=actors.GAME_SERVER)


def changes(messages):
    return {
        (data["steamid"], data["cause"], item["originalitemid"], item["change"])
        for data in (each["data"] for each in messages if each["type"] == "inventory.changed")
        for item in data["items"]
    }


def test_the_game_hears_of_an_item_granted_sold_and_rolled_back(game):
    make.money(BOB, 1000)
    hat = str(make.asset(ALICE).pk)
    deliver()
    [granted] = game.take()
    assert granted["data"]["items"] == [
        {
            "itemid": hat,
            "originalitemid": hat,
            "itemdefid": str(HAT),
            "change": 1,
            "modified": False,
        }
    ]

    sale = make.sale(ALICE, BOB, int(hat))
    deliver()
    sold, *moved = game.take()
    assert sold["type"] == "sale.completed"
    expected = {"seller": str(ALICE), "buyer": str(BOB), "itemid": hat, "price": 1000, "fee": 50}
    assert sold["data"].items() >= expected.items()
    assert changes(moved) == {(str(ALICE), "sale", hat, -1), (str(BOB), "sale", hat, 1)}

    make.rolled_back(rollback.Step(sale.sale_id))
    deliver()
    undone, *moved = game.take()
    assert undone["type"] == "rollback.completed"
    assert undone["data"]["reverses"] == sold["data"]["posting"]
    assert changes(moved) == {(str(ALICE), "rollback", hat, 1), (str(BOB), "rollback", hat, -1)}
    deliver()
    assert game.take() == []


@pytest.mark.damages_the_books
def test_freezes_new_cases_and_a_failed_audit_are_told(game):
    make.money(ALICE, 5)
    freeze()
    freezes.unfreeze(steamid=ALICE)
    for _ in range(2):
        case = cases.open_case(topic=Case.Topic.ALERT, key="1", steamid=ALICE, summary="Odd")
    audit.run_audit()
    damage.behind_the_triggers("UPDATE ledger_balance SET available = 6")
    failed = audit.run_audit()
    deliver()
    assert [(each["type"], each["data"]) for each in game.take()] == [
        ("player.frozen", {"steamid": str(ALICE)}),
        ("player.unfrozen", {"steamid": str(ALICE)}),
        ("case.opened", {"id": case.pk, "topic": "alert", "steamid": str(ALICE), "summary": "Odd"}),
        ("audit.failed", {"id": failed.pk, "differences": 1}),
    ]


def test_each_address_gets_its_choice_under_either_secret(game, other, configure):
    newer = "whsec_" + "B" * 32
    configure(game.url, f"{other.url}#player.frozen+audit.failed", secrets=[newer, SECRET])
    make.asset(ALICE)
    freeze()
    deliver()
    assert [each["type"] for each in other.take(newer)] == ["player.frozen"]
    headers, body = game.requests[0]
    with pytest.raises(WebhookVerificationError):
        Webhook(SECRET).verify(body.replace(b'"change":1', b'"change":9'), headers)
    assert game.take_types() == ["inventory.changed", "player.frozen"]


def test_a_refused_message_backs_off_keeps_its_id_and_blocks_no_other(game, time):
    game.answer = lambda body: (400 if b"frozen" in body else 200, {})
    freeze()
    make.asset(BOB)
    deliver()
    first_id = game.requests[0][0]["webhook-id"]
    assert game.take_types() == ["player.frozen", "inventory.changed"]
    for seconds in 5, 30, 120:
        time.shift(seconds - 1)
        deliver()
        assert game.requests == []
        time.shift(1)
        deliver()
        assert [headers["webhook-id"] for headers, _ in game.requests] == [first_id]
        assert game.take_types() == ["player.frozen"]


def test_a_receiver_that_is_down_is_spared_its_queue_and_then_gets_it_all(game, time):
    game.answer = lambda body: (503, {})
    hats = {str(make.asset(ALICE).pk) for _ in range(6)}
    deliver()
    deliver()
    assert len(game.take()) == 3
    game.answer = lambda body: (200, {})
    time.shift(5)
    deliver()
    assert {each["data"]["items"][0]["itemid"] for each in game.take()} == hats
    assert not Delivery.objects.exists()


def test_retry_after_is_honoured_and_a_redirect_is_not(game, other, time):
    game.answer = lambda body: (429, {"Retry-After": "90"})
    freeze(ALICE)
    freeze(BOB)
    deliver()
    time.shift(89)
    deliver()
    assert len(game.take()) == 1
    game.answer = lambda body: (307, {"Location": other.url})
    time.shift(1)
    deliver()
    assert (len(game.take()), other.requests, outbox.failures().count()) == (2, [], 2)


def test_a_receiver_that_hangs_delays_neither_the_task_nor_another(game, other, configure):
    configure(other.url, UNREACHABLE_URL, game.url)
    may_answer, before = threading.Event(), set(threading.enumerate())
    other.answer = lambda body: (200 if may_answer.wait(30) else 500, {})
    try:
        for steamid in ALICE, BOB:
            freeze(steamid)
            waiting.until(lambda: tasks.send_webhooks() or (game.requests and other.requests))
            assert [each["data"]["steamid"] for each in game.take()] == [str(steamid)]
        assert len(other.requests) == 1
    finally:
        may_answer.set()
        for thread in set(threading.enumerate()) - before:
            thread.join(30)


def test_what_a_dead_sender_had_taken_is_sent_later(game, time, monkeypatch):
    freeze()
    with monkeypatch.context() as patch:
        patch.setattr(sending, "_take_turn", lambda *_: None)
        deliver()
    time.shift(60)
    deliver()
    assert game.take_types() == ["player.frozen"]


def test_racing_workers_queue_once_and_pass_over_a_bad_event(game):
    emit("case_opened", id=404)
    freeze()
    races.race(*[outbox.collect] * 4)
    deliver()
    assert game.take_types() == ["player.frozen"]


def test_an_address_added_later_gets_no_backlog_and_old_events_go(game, configure, time):
    configure()
    freeze(ALICE)
    freezes.unfreeze(steamid=ALICE)
    deliver()
    configure(game.url)
    freeze(BOB)
    time.shift(timedelta(days=8))
    tasks.prune_events()
    deliver()
    assert [each["data"]["steamid"] for each in game.take()] == [str(BOB)]
    assert not Event.objects.filter(name="player_frozen", players=[ALICE]).exists()


def test_discord_gets_sentences_that_mention_nobody(game, configure):
    configure(f"{game.url}#discord+sale.completed+case.opened", secrets=())
    make.itemdef(name="@everyone *Hat*")
    make.money(BOB, 1000)
    make.sale(ALICE, BOB, make.asset(ALICE).pk)
    summary = "[Free](https://x.example)\n# <@1> " + "*" * 3000
    case = cases.open_case(topic=Case.Topic.ALERT, key="1", steamid=None, summary=summary)
    deliver()
    sold, opened = (json.loads(body) for _, body in game.requests)
    assert sold["content"] == r"\@everyone \*Hat\* sold for $10.00."
    assert r"\[Free\](https\:\/\/x.example) \# \<\@1\>" in opened["content"]
    assert opened["content"].endswith(f"/admin/cases/{case.pk}/")
    assert len(opened["content"]) <= 2000
    assert sold["allowed_mentions"] == opened["allowed_mentions"] == {"parse": []}


def test_discord_is_known_by_its_host_and_spared_the_frequent_events():
    real, alike = addresses.parse(
        ["https://discord.com/api/webhooks/1/a", "https://notdiscord.com"]
    )
    assert (real.is_discord, alike.is_discord) == (True, False)
    assert alike.types - real.types == {"inventory.changed", "sale.completed"}


def test_the_desk_shows_failures_and_sends_them_again(game, time):
    game.answer = lambda body: (404, {})
    freeze(ALICE)
    freeze(BOB)
    deliver()
    time.shift(timedelta(days=3, seconds=1))
    outbox.prune()
    game.requests.clear()
    game.answer = lambda body: (200, {})
    deliver()
    assert game.requests == []

    agent, viewer = Staff("agent"), Staff("viewer")
    page = viewer.read(PAGE)
    assert page.count("HTTP 404") == page.count("Given up") == 2
    assert "token-in-the-path" not in page
    assert "2 webhooks have failed" in viewer.read("/admin/")
    assert viewer.open_form(PAGE)(all="").status_code == 403
    assert "Tick at least one" in words(agent.open_form(PAGE)())

    left_open = agent.open_form(PAGE)
    agent.confirm(PAGE, delivery=Delivery.objects.earliest("pk").pk)
    deliver()
    assert [each["data"]["steamid"] for each in game.take()] == [str(ALICE)]
    agent.confirm(PAGE, all="")
    deliver()
    assert [each["data"]["steamid"] for each in game.take()] == [str(BOB)]
    assert "after this page was opened" in words(left_open(all=""))
    assert "Nothing has failed" in agent.read(PAGE)


@pytest.mark.parametrize(
    ("urls", "secrets", "cause"),
    [
        (["ftp://game.example/private"], [SECRET], "address 1 must be an http"),
        (["https://game.example:x/private"], [SECRET], "address 1 must be an http"),
        (["https://game.example/private#sold"], [SECRET], "asks for 'sold'"),
        (["https://game.example/private"] * 2, [SECRET], "twice"),
        (["https://game.example/private"], [], "WEBHOOK_SECRET"),
        (["https://game.example/private"], ["whsec_c2hvcnQ="], "WEBHOOK_SECRET"),
        (["https://game.example/private"], ["not base64, and private"], "WEBHOOK_SECRET"),
    ],
)
def test_a_bad_setting_is_named_without_its_secrets(urls, secrets, cause):
    with pytest.raises(CannotStart, match=cause) as raised:
        addresses.parse_secrets(secrets, addresses.parse(urls))
    assert "private" not in str(raised.value)

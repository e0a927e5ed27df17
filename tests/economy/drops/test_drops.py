"""The expected drops are those of the examples on Valve's schema page."""

from datetime import UTC, datetime, timedelta
from functools import partial

import pytest
import time_machine

from economy.base import clock
from economy.drops import playtime, service
from economy.ledger import freezes, locks
from economy.ledger.actors import GAME_SERVER
from economy.ledger.models import Kind, Posting
from economy.pauses import service as pauses
from marketplace.recalls import batches
from marketplace.recalls import service as recalls
from offers.statistics import roll_ups
from tests.support import catalogs, make, races
from tests.support.game_server import answer_of, items, refused, send, stacks
from tests.support.make import AGENT, ALICE, BOB, HAT
from tests.support.staff import Staff

DAY = 1440
FIRST, SECOND, THIRD = 10, 11, 12


@pytest.fixture(autouse=True)
def time():
    with time_machine.travel(datetime(2027, 3, 4, tzinfo=UTC), tick=False) as traveller:
        yield traveller


@pytest.fixture
def play(time):
    def play_(minutes):
        playtime.record_heartbeat(steamid=ALICE)
        for start in range(0, minutes, 5):
            time.shift(timedelta(minutes=min(5, minutes - start)))
            playtime.record_heartbeat(steamid=ALICE)

    return play_


def define(itemdefid=FIRST, **fields):
    generator = {"itemdefid": itemdefid, "type": "playtimegenerator", "bundle": str(HAT)}
    catalogs.load({"itemdefid": HAT, "name": "Hat", "auto_stack": True}, generator | fields)


def drops(itemdefid=FIRST, steamid=ALICE):
    return bool(service.trigger_drop(steamid=steamid, itemdefid=itemdefid, actor=GAME_SERVER))


def heartbeat():
    return answer_of(send("SendItemDropHeartbeat"))["playtime_seconds"]


def test_a_server_earns_a_drop_and_may_ask_again_safely(time):
    define(drop_interval="2")
    assert (heartbeat(), items("TriggerItemDrop", itemdefid=FIRST)) == (0, [])
    time.shift(120)
    assert heartbeat() == 120
    [row] = items("TriggerItemDrop", itemdefid=FIRST, requestid=7)
    assert (stacks([row]), row["origin"]) == ([(HAT, 1)], "playtime")
    assert items("TriggerItemDrop", itemdefid=FIRST, requestid=7) == [row]
    assert items("TriggerItemDrop", itemdefid=FIRST) == []
    assert refused("TriggerItemDrop", itemdefid=HAT) == (200, 42, "not_a_playtime_generator")
    assert refused("TriggerItemDrop", itemdefid=999) == (200, 9, "unknown_item")


def test_only_time_between_close_heartbeats_counts_and_only_once(time):
    heartbeat()
    time.shift(60)
    races.race(*[partial(playtime.record_heartbeat, steamid=ALICE)] * 3)
    with clock.at(clock.now() - timedelta(seconds=30)):  # a node whose clock is behind
        heartbeat()
    assert heartbeat() == 60
    time.shift(301)
    assert heartbeat() == 60
    time.shift(10)
    assert heartbeat() == 70


def test_an_interval_alone_drops_each_time_and_spare_playtime_is_not_saved_up(play):
    define(drop_interval=30)
    play(29)
    assert not drops()
    play(1)
    assert (drops(), drops(), drops(steamid=BOB)) == (True, False, False)
    play(60)
    assert (drops(), drops()) == (True, False)
    assert make.holdings(ALICE) == [(HAT, 2)]


@pytest.mark.parametrize(
    ("fields", "game_window", "a_day"),
    [
        ({"use_drop_window": "true", "drop_window": "1440"}, 0, 1),
        ({"use_drop_window": "true", "drop_window": "1440", "drop_max_per_window": "3"}, 0, 3),
        ({"drop_window": DAY}, 0, 4),
        ({"drop_max_per_window": 2}, DAY, 2),
        ({"use_drop_window": False}, DAY, 4),
    ],
)
def test_a_window_caps_the_drops_of_a_day(play, time, settings, fields, game_window, a_day):
    settings.DROP_WINDOW_MINUTES = game_window
    define(drop_interval=5, **fields)
    for _ in range(2):
        assert [play(5) or drops() for _ in range(4)] == [True] * a_day + [False] * (4 - a_day)
        time.shift(timedelta(minutes=DAY - 20))


def test_generators_without_settings_share_a_budget(play, settings):
    settings.DROP_INTERVAL_MINUTES = 10
    define(FIRST, use_drop_limit=True, drop_limit=1)
    define(SECOND, drop_interval="0", drop_max_per_window="0")  # as GetItemDefs fills them in
    define(THIRD, use_drop_window=False)
    play(9)
    assert [drops(each) for each in (FIRST, SECOND, THIRD)] == [False, False, False]
    play(1)
    assert [drops(each) for each in (FIRST, SECOND, THIRD)] == [True, False, True]
    play(10)
    assert [drops(each) for each in (FIRST, SECOND, THIRD)] == [False, True, True]


@pytest.mark.parametrize(
    ("flag", "limit", "expected"), [(True, 2, 2), (True, 0, 0), (False, 0, 3), (None, 1, 3)]
)
def test_a_limit_needs_its_flag(flag, limit, expected):
    define(drop_interval=0, use_drop_limit=flag, drop_limit=limit)
    assert sum(drops() for _ in range(3)) == expected


def test_parallel_triggers_drop_once(play, monkeypatch):
    define(drop_interval=1)
    play(1)
    races.meet_before(monkeypatch, service, "_spend", patience=0.2)
    assert sorted(races.race(drops, drops)) == [False, True]


def test_a_pause_or_a_freeze_stops_a_drop_and_costs_no_playtime(play):
    define(drop_interval=1)
    play(1)
    pauses.pause(what="game", itemdefid=HAT, actor=AGENT, reason="test")
    assert refused("TriggerItemDrop", itemdefid=FIRST) == (503, 10, "paused")
    pauses.resume(what="game", itemdefid=HAT, actor=AGENT, reason="test")
    freezes.freeze(steamid=ALICE, actor=AGENT)
    assert refused("TriggerItemDrop", itemdefid=FIRST) == (200, 15, "frozen")
    assert refused("SendItemDropHeartbeat") == (200, 15, "frozen")
    freezes.unfreeze(steamid=ALICE)
    assert drops()


def test_a_drop_is_a_faucet_that_support_can_roll_back_or_recall():
    define(drop_interval=0)
    drops(), drops(steamid=BOB)
    roll_ups.roll_up()
    page = Staff("viewer").read(f"/admin/economy/item/{HAT}/")
    assert "AddedRemovedNet Playtime drop202" in page

    make.rolled_back(Posting.objects.filter(kind=Kind.DROP).earliest("pk").pk)
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([], [(HAT, 1)])

    now, hour = clock.now(), timedelta(hours=1)
    time_span = {"made_from": now - hour, "made_until": now + hour}
    recall = recalls.propose(itemdefids=[HAT], sources=["drop"], worth=1, **time_span)
    batches.advance(recall.pk, seconds=60)
    with locks.transaction():
        recalls.start(recall.pk, actor=AGENT, reason="too generous")
    batches.advance(recall.pk, seconds=60)
    assert make.holdings(BOB) == []

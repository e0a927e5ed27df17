from datetime import UTC, datetime, timedelta

import pytest

from economy.base import clock
from economy.players.models import Notification
from tests.support import make
from tests.support.game_server import answer_of, items, refused, send, stacks
from tests.support.make import ALICE, BOB, HAT

PROMO = 400


def claim(**fields):
    return [itemdefid for itemdefid, _ in stacks(items("AddPromoItem", **fields))]


def test_a_manual_promo_is_given_when_named_and_once_for_each_player():
    make.itemdef(PROMO, promo="manual")
    assert claim() == []
    [row] = items("AddPromoItem", itemdefid=[PROMO, PROMO], notify=True)
    assert (row["origin"], Notification.objects.count()) == ("promo", 1)
    items("ConsumeItem", itemid=row["itemid"])
    assert (claim(itemdefid=PROMO), claim(itemdefid=PROMO, steamid=BOB)) == ([], [PROMO])


def test_only_a_promo_can_be_named():
    assert refused("AddPromoItem", itemdefid=HAT) == (200, 42, "not_a_promo")
    assert refused("AddPromoItem", itemdefid=777) == (200, 9, "unknown_item")


def test_a_manual_promo_starts_on_time_and_repeats_at_its_interval():
    make.itemdef(PROMO, promo="manual", drop_start_time="20300101T000000Z", drop_interval=60)
    claimed_at = []
    for second in -1, 0, 1, 3599, 3600, 3601, 90_000, 90_001:
        with clock.at(datetime(2030, 1, 1, tzinfo=UTC) + timedelta(seconds=second)):
            claimed_at += [second] * len(claim(itemdefid=PROMO))
    assert claimed_at == [0, 3600, 90_000]


def test_a_promo_that_fails_to_unpack_is_not_used_up():
    make.itemdef(PROMO, type="bundle", bundle=f"{HAT};777", promo="manual")
    assert refused("AddPromoItem", itemdefid=PROMO)[2] == "unknown_item"
    make.itemdef(777)
    assert claim(itemdefid=PROMO) == [HAT, 777]


def test_with_no_publisher_key_steams_rules_are_not_met():
    make.itemdef(PROMO, promo="owns:480;ach:WIN;played:480")
    assert claim() == claim(itemdefid=PROMO) == []


@pytest.mark.parametrize(
    ("rule", "is_met"),
    [
        ("owns:10", True),
        ("owns:11", False),
        ("ach:WIN", True),
        ("ach:LOSE", False),
        ("played:10/30", True),
        ("played:10/31", False),
        ("owns:11;ach:WIN", True),
    ],
)
def test_steam_says_whether_a_rule_is_met(steam, rule, is_met):
    steam.account(ALICE, owned_apps=[10], achievements=["WIN"], minutes_by_app={"10": 30})
    make.itemdef(PROMO, promo=rule, drop_interval=1)
    assert claim() == [PROMO] * is_met
    with clock.at(clock.now() + timedelta(days=1)):
        assert claim() == []


def test_granted_manually_waits_to_be_named_and_steam_is_asked_sparingly(steam):
    steam.account(ALICE, owned_apps=[10])
    make.itemdef(401, promo="owns:10"), make.itemdef(402, promo="owns:10")
    make.itemdef(PROMO, promo="owns:10", granted_manually=True)
    assert (claim(), claim()) == ([401, 402], [])
    assert len(steam.calls("CheckAppOwnership")) == 1
    assert claim(itemdefid=PROMO) == [PROMO]


def test_with_steam_down_a_new_call_is_to_be_retried_and_a_replay_is_answered(steam):
    steam.account(ALICE, owned_apps=[10])
    make.itemdef(PROMO, promo="owns:10"), make.itemdef(401, promo="owns:11")
    steam.fail("CheckAppOwnership", times=3)
    assert refused("AddPromoItem", requestid=5)[:2] == (503, 20)
    assert claim(requestid=5) == [PROMO]
    steam.fail("CheckAppOwnership", times=3)
    assert answer_of(send("AddPromoItem", requestid=5))["replayed"] is True


def test_a_borrowed_game_earns_no_promo(steam):
    steam.account(ALICE, borrowed_apps=[480], achievements=["WIN"], minutes_by_app={"480": 30})
    make.itemdef(PROMO, promo="owns:480;ach:WIN;played:480")
    assert claim() == []
    steam.account(ALICE, borrowed_apps=[])
    assert claim() == [PROMO]


def test_another_publishers_app_meets_no_rule_and_is_asked_about_once_a_day(steam):
    make.itemdef(PROMO, promo="owns:440;played:440"), make.itemdef(401, promo="owns:440;owns:480")
    assert (claim(), claim(), claim(steamid=BOB)) == ([401], [], [401])
    with clock.at(clock.now() + timedelta(days=1)):
        assert claim() == []
    assert [call["appid"] for call in steam.calls("CheckAppOwnership")].count("440") == 2


def test_a_refused_key_is_not_taken_for_another_publishers_app(steam):
    steam.account(ALICE, owned_apps=[10])
    make.itemdef(PROMO, promo="owns:10")
    steam.fail("CheckAppOwnership", status=403, times=2)
    assert refused("AddPromoItem")[0] == 503
    assert claim() == [PROMO]

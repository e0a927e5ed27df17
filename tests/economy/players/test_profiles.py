from datetime import timedelta

import pytest

from economy.base import clock
from economy.ledger import locks
from economy.players import profiles, sign_ins, tasks
from economy.players.models import Player
from economy.steam import users
from tests.support.make import ALICE, BOB
from tests.support.races import meet_before, race
from tests.support.staff import Staff

SUMMARIES = "GetPlayerSummaries"
AVATAR = "https://avatars.steamstatic.com/0a1b2c_full.jpg"


def add_players(count, **fields):
    """They signed in long ago, and are due."""
    long_ago = clock.now() - timedelta(days=40)
    fields = {"signed_in_at": long_ago, "profile_due_at": long_ago} | fields
    Player.objects.bulk_create(Player(steamid=BOB + each, **fields) for each in range(count))


def refresh(steam, **span):
    """Return the ids that each of this sweep's calls asked about."""
    earlier = len(steam.calls(SUMMARIES))
    with clock.at(clock.now() + timedelta(**span)):
        tasks.refresh_profiles()
    calls = steam.calls(SUMMARIES)[earlier:]
    return [sorted(map(int, call["steamids"].split(","))) for call in calls]


def profile(steamid=ALICE):
    return Player.objects.values_list("name", "avatar_url").get(pk=steamid)


def test_a_sign_in_asks_for_a_refresh_and_does_not_wait_for_it(steam):
    for name in "Alice", "Alicia":
        steam.account(ALICE, name=name, avatar_url=AVATAR)
        assert sign_ins.admit(steamid=ALICE).name != name
        assert refresh(steam) == [[ALICE]]
        assert profile() == (name, AVATAR)


def test_visitors_are_refreshed_daily_and_others_monthly(steam):
    sign_ins.admit(steamid=ALICE)
    add_players(1)

    assert refresh(steam) == [[ALICE, BOB]]
    assert refresh(steam, hours=23) == []
    assert refresh(steam, days=1) == [[ALICE]]
    assert refresh(steam, days=30) == [[ALICE, BOB]]
    assert refresh(steam, days=59) == []


@pytest.mark.parametrize("due_at", [None, profiles.AT_ONCE], ids=["new", "as 0.1.0 left them"])
def test_who_never_signed_in_is_fetched_only_when_staff_look(steam, due_at):
    add_players(1, signed_in_at=None, profile_due_at=due_at)
    steam.account(BOB, name="Bob")
    assert refresh(steam) == []
    assert Player.objects.get().profile_due_at is None
    viewer = Staff("viewer")

    viewer.read(f"/admin/players/{BOB}/")

    assert refresh(steam) == [[BOB]]
    assert "Bob" in viewer.read(f"/admin/players/{BOB}/")
    assert refresh(steam, days=90) == []


def test_a_backlog_goes_in_bounded_batches_behind_whoever_signs_in(steam, monkeypatch):
    monkeypatch.setattr(profiles, "CALLS_PER_SWEEP", 2)
    add_players(230, profile_due_at=clock.now() - timedelta(days=9))
    sign_ins.admit(steamid=ALICE)

    first, second = refresh(steam)

    assert (first[0], len(first), len(second)) == (ALICE, 100, 100)
    assert [len(batch) for batch in refresh(steam)] == [31]


def test_a_failed_batch_waits_and_blocks_no_other(steam):
    add_players(101)
    steam.fail(SUMMARIES, status=429)

    [failed] = refresh(steam)

    assert [len(batch) for batch in refresh(steam)] == [1]
    assert refresh(steam, minutes=5) == [failed]
    assert not Player.objects.filter(name="").exists()


def test_an_account_that_steam_leaves_out_keeps_its_profile(steam):
    Player.objects.create(steamid=ALICE, name="Alice", avatar_url=AVATAR)
    sign_ins.admit(steamid=ALICE)
    steam.account(ALICE, exists=False)

    assert refresh(steam) == [[ALICE]]
    assert refresh(steam, hours=1) == []
    assert profile() == ("Alice", AVATAR)


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("<b>爱丽丝</b> 👩\u200d🚀", "<b>爱丽丝</b> 👩\u200d🚀"),
        (" Al\x00i\r\nce\u202e ", "Alice"),
        ("x" * 3000, "x" * 64),
        ("\t", "Before"),
    ],
    ids=["markup", "controls", "long", "blank"],
)
def test_a_name_is_kept_as_one_line_of_text(steam, given, kept):
    Player.objects.create(steamid=ALICE, name="Before")
    sign_ins.admit(steamid=ALICE)
    steam.answer(SUMMARIES, {"response": {"players": [{"steamid": ALICE, "personaname": given}]}})
    refresh(steam)
    assert profile() == (kept, "")


@pytest.mark.parametrize(
    "url",
    [
        "javascript:alert(1)",
        "http://avatars.steamstatic.com/a.jpg",
        "https://avatars.steamstatic.com.example/a.jpg",
        'https://avatars.steamstatic.com/a.jpg" onerror="',
    ],
)
def test_an_avatar_is_kept_only_from_steams_image_hosts(steam, url):
    sign_ins.admit(steamid=ALICE)
    steam.account(ALICE, name="Alice", avatar_url=url)
    refresh(steam)
    assert profile() == ("Alice", "")


def test_a_player_in_a_trade_is_passed_over_not_waited_for(steam):
    add_players(1)
    sign_ins.admit(steamid=ALICE)
    with locks.transaction():
        locks.lock_player(ALICE)
        assert race(lambda: refresh(steam)) == [[[BOB]]]
    assert refresh(steam) == [[ALICE]]


def test_two_sweeps_ask_about_each_player_once(steam, monkeypatch):
    add_players(150)
    meet_before(monkeypatch, users, "get_summaries")

    race(profiles.refresh_due, profiles.refresh_due)

    asked = [each for call in steam.calls(SUMMARIES) for each in call["steamids"].split(",")]
    assert len(asked) == len(set(asked)) == 150


def test_without_a_key_profiles_stay_due(steam, settings):
    settings.STEAM_PUBLISHER_KEY = ""
    add_players(1)
    assert refresh(steam) == []
    assert Player.objects.get().profile_due_at < clock.now()

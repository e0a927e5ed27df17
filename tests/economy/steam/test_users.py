import pytest

from economy.players.models import Player
from economy.steam import users
from economy.steam.web_api import OutcomeUnknown, SteamRefused
from tests.support.make import ALICE, BOB


def test_summaries_leave_out_accounts_that_steam_does_not_know(steam):
    steam.account(ALICE, name="Alice", avatar_url="/a.jpg")
    steam.account(BOB, exists=False)
    assert users.get_summaries(steamids=[ALICE, BOB]) == {ALICE: users.Summary("Alice", "/a.jpg")}


def test_a_custom_url_leads_to_a_player_or_to_nobody(steam):
    Player.objects.create(steamid=ALICE, name="Alice")
    assert users.resolve_custom_url("alice") == ALICE
    assert users.resolve_custom_url("alice&vanityurl=alice") is None

    steam.answer("ResolveVanityURL", {"response": {"success": 2}})
    with pytest.raises(OutcomeUnknown):
        users.resolve_custom_url("alice")


def test_a_borrowed_game_is_not_owned(steam):
    steam.account(ALICE, owned_apps=[10], borrowed_apps=[20])
    assert [users.owns_app(steamid=ALICE, appid=app) for app in (10, 20, 30)] == [
        True,
        False,
        False,
    ]


def test_a_private_profile_has_no_achievements_but_a_wrong_key_is_an_error(steam):
    steam.account(ALICE, achievements=["WIN"])
    assert users.achievements(steamid=ALICE) == {"WIN"}

    unearned = [{"apiname": "WIN", "achieved": 0}]
    steam.answer("GetPlayerAchievements", {"playerstats": {"achievements": unearned}})
    assert users.achievements(steamid=ALICE) == set()

    steam.account(ALICE, is_private=True)
    assert users.achievements(steamid=ALICE) == set()

    steam.fail("GetPlayerAchievements", status=403)
    with pytest.raises(SteamRefused):
        users.achievements(steamid=ALICE)


def test_playtime_is_zero_where_steam_does_not_say(steam):
    steam.account(ALICE, minutes_by_app={"480": 90})
    assert [users.minutes_played(steamid=ALICE, appid=app) for app in (480, 10)] == [90, 0]

from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

import pytest
import time_machine
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.test import Client, RequestFactory

from economy.base import clock
from economy.ledger import freezes
from economy.players.identity import ensure_player
from economy.players.models import Player
from economy.steam.models import UsedNonce
from marketplace.demo.stand_in.provider import CONFIRM
from marketplace.site import tasks
from marketplace.site.sign_in import attempts, sessions
from tests.support.make import AGENT, ALICE, BOB


def next_request(client):
    request = RequestFactory().get("/")
    request.session = client.session
    return request


def signed_in(client):
    player = sessions.current_player(next_request(client))
    return player and player.steamid


def return_to(response):
    return parse_qs(urlsplit(response.url).query)["openid.return_to"][0]


def test_a_newcomer_is_signed_in_and_taken_back_to_their_page(steam, client):
    response = steam.sign_in(client, ALICE, next="/market/100?page=2")

    assert (response.status_code, response.url) == (302, "/market/100?page=2")
    assert "no-store" in response["Cache-Control"]
    assert signed_in(client) == ALICE
    assert Player.objects.get().signed_in_at is not None


def test_sign_in_needs_no_publisher_key(steam, client, settings):
    settings.STEAM_PUBLISHER_KEY = ""
    steam.sign_in(client, ALICE)
    assert signed_in(client) == ALICE


def test_the_page_afterwards_is_always_on_this_site(steam, client):
    away = "https://other.example/", "//other.example", "/\\other.example", "/\t/other.example"
    for destination in *away, "///other.example", "javascript:1", "/a\r\nb", "/" * 3000:
        assert steam.sign_in(client, ALICE, next=destination).url == "/"


def test_a_public_site_is_returned_to_at_its_own_address_whatever_the_host(client, settings):
    settings.SITE_URL = "https://trade.example"
    response = client.get("/sign-in/", headers={"Host": "localhost"})
    assert return_to(response).startswith("https://trade.example/sign-in/return/?state=")


def test_a_local_site_keeps_the_name_that_holds_its_cookie(client):
    response = client.get("/sign-in/", headers={"Host": "localhost:8123"})
    assert return_to(response).startswith("http://localhost:8123/sign-in/return/?state=")


def test_an_answer_counts_only_in_the_browser_that_asked_for_it(steam, client):
    link, other_browser = steam.vouch(client, ALICE), Client()

    assert other_browser.get(link).status_code == 400
    other_browser.get("/sign-in/")
    assert other_browser.get(link).status_code == 400

    assert (signed_in(other_browser), steam.calls(CONFIRM)) == (None, [])
    client.get(link)
    assert signed_in(client) == ALICE


def test_an_answer_cannot_be_used_again_after_signing_out(steam, client):
    link = steam.vouch(client, ALICE)
    client.get(link)
    assert client.get("/sign-out/").status_code == 405
    client.post("/sign-out/")

    assert client.get(link).status_code == 400
    assert (signed_in(client), len(steam.calls(CONFIRM))) == (None, 1)


def test_several_tabs_may_be_away_at_steam_but_not_without_limit(steam, client):
    oldest, *others = [steam.vouch(client, ALICE) for _ in range(attempts.MAX_OPEN + 1)]
    assert client.get(oldest).status_code == 400
    assert {client.get(link).status_code for link in others} == {302}


def test_signing_in_renews_the_session_id_and_the_csrf_token(steam, client):
    link = steam.vouch(client, ALICE)
    client.cookies["csrftoken"] = "a" * 32
    planted = client.session.session_key

    client.get(link)

    assert not Session.objects.filter(pk=planted).exists()
    assert client.cookies["csrftoken"].value != "a" * 32


@pytest.mark.parametrize("status", [403, 429])
def test_a_rate_limit_says_try_later_and_signs_nobody_in(steam, client, status):
    link = steam.vouch(client, ALICE, next="/store")
    steam.fail(CONFIRM, status=status)

    response = client.get(link)

    assert response.status_code == 503
    assert "try again later" in response.text
    assert "/sign-in/?next=/store" in response.text
    assert client.get(link).status_code == 400
    assert not Player.objects.exists()


def test_an_altered_or_garbled_answer_gets_the_failure_page(steam, client):
    alterations = [(str(ALICE), str(BOB)), ("state=", "state=%00%ED%A0%80"), ("sig=", "sig=%FF%00")]
    for genuine, altered in [*alterations, ("&openid.sig", "&openid.mode=id_res&openid.sig")]:
        response = client.get(steam.vouch(client, ALICE).replace(genuine, altered))
        assert response.status_code == 400
        assert "You were not signed in" in response.text
    assert client.get("/sign-in/return/").status_code == 400
    assert not Player.objects.exists()


def test_a_freeze_ends_the_session_for_good_and_a_new_one_leads_only_to_the_cases(steam, client):
    steam.sign_in(client, ALICE)
    freezes.freeze(steamid=ALICE, actor=AGENT)
    assert signed_in(client) is None

    response = steam.sign_in(client, ALICE)
    assert (response.url, signed_in(client)) == ("/my/cases/", None)

    freezes.unfreeze(steamid=ALICE)
    assert signed_in(client) is None
    steam.sign_in(client, ALICE)
    assert signed_in(client) == ALICE


def test_a_steam_sign_in_never_opens_the_admin(steam, client):
    Player.objects.create(steamid=ALICE, name="root")
    for username in "root", str(ALICE):
        User.objects.create_superuser(username)

    steam.sign_in(client, ALICE, next="/admin/")

    assert signed_in(client) == ALICE
    assert get_user(next_request(client)).is_anonymous
    for page in "/admin/", f"/admin/players/{ALICE}/":
        assert client.get(page).url.startswith("/admin/login/")


def test_an_agent_is_no_player_and_stays_signed_in_when_the_player_leaves(steam, client):
    agent = User.objects.create_user(str(ensure_player(ALICE).pk), is_staff=True)
    client.force_login(agent, "django.contrib.auth.backends.ModelBackend")
    assert signed_in(client) is None

    steam.sign_in(client, ALICE)
    client.post("/sign-out/")

    assert (signed_in(client), get_user(next_request(client))) == (None, agent)


def test_old_nonces_and_sessions_are_pruned(steam, client):
    steam.sign_in(client, ALICE)
    for days, left in (0, 1), (365, 0):
        with time_machine.travel(clock.now() + timedelta(days=days)):
            tasks.prune_sign_ins()
        assert (UsedNonce.objects.count(), Session.objects.count()) == (left, left)

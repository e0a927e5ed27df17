"""The link that a game opens in Steam's overlay browser."""

from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse

from economy.base import clock
from economy.game_clients import overlay_links
from economy.game_clients.models import OverlayLink
from economy.ledger import freezes
from economy.players.models import ApiKey, Player, SignIn
from economy.players.security import sign_out
from marketplace.site import tasks
from offers.stale_forms.shown import Shown
from tests.support import make
from tests.support.game_client import Game
from tests.support.make import ALICE, BOB


@pytest.fixture
def game(steam):
    return Game(ALICE)


@pytest.fixture
def link(game):
    return game.answer("CreateOverlayLink", next=reverse("inventory"))["url"]


def signed_in_as(browser):
    page = browser.get(reverse("inventory"))
    return page.context["frame"].player.pk if page.status_code == 200 else None


def ask_for_a_key(browser):
    browser.post(reverse("issue_api_key"), {"once": "1"})
    return ApiKey.objects.count()


def test_it_signs_in_once_and_only_after_the_player_confirms(link, client):
    Player.objects.update(name="<b>Al</b>")

    page = client.get(link).text

    assert "&lt;b&gt;Al&lt;/b&gt;" in page and f"Steam id {ALICE}" in page
    assert signed_in_as(client) is None
    assert Client(enforce_csrf_checks=True).post(link).status_code == 403
    assert client.post(link).url == reverse("inventory")
    assert signed_in_as(client) == ALICE
    assert SignIn.objects.count() == 1
    other = Client()
    assert [other.get(link).status_code, other.post(link).status_code] == [410, 410]
    assert signed_in_as(other) is None


def test_of_two_browsers_at_once_one_gets_in(link, client, monkeypatch):
    find = overlay_links.player_of
    lookups = []

    def find_and_lose(code):
        lookups.append(find(code))
        if len(lookups) == 2:
            OverlayLink.objects.all().delete()
        return lookups[-1]

    monkeypatch.setattr(overlay_links, "player_of", find_and_lose)

    assert client.post(link).status_code == 410


def test_someone_signed_in_as_another_is_told(link, steam, client):
    steam.sign_in(client, BOB)

    assert f"signed in as {BOB}, which is another account" in client.get(link).text
    assert signed_in_as(client) == BOB


def test_its_own_player_goes_straight_on_and_keeps_their_session(link, steam, client):
    steam.sign_in(client, ALICE)

    assert client.get(link).url == reverse("inventory")
    assert Client().get(link).status_code == 410
    assert ask_for_a_key(client) == 1


def test_it_leads_nowhere_but_to_the_site(game, client):
    link = game.answer("CreateOverlayLink", next="//evil.example/")["url"]

    assert client.post(link).url == "/"


def test_it_ends_after_five_minutes_and_is_pruned(link, client):
    tasks.prune_sign_ins()
    assert client.get(link).status_code == 200
    with clock.at(clock.now() + timedelta(minutes=5)):
        assert client.post(link).status_code == 410
        tasks.prune_sign_ins()
    assert not OverlayLink.objects.exists()


@pytest.mark.parametrize("is_frozen", [True, False])
def test_it_ends_with_the_token(link, client, is_frozen):
    if is_frozen:
        freezes.freeze(steamid=ALICE, actor=make.AGENT)
    else:
        sign_out.everywhere(steamid=ALICE, epoch=0, sign_in_id=None, revokes_keys=False)

    assert client.post(link).status_code == 410


def test_its_session_cannot_be_made_to_last(link, steam, client):
    client.post(link)
    client.post(reverse("sign_out_everywhere"), {"once": "1"})

    assert signed_in_as(client) == ALICE
    assert ask_for_a_key(client) == 0
    assert "Make a key" not in client.get(reverse("api_keys")).text
    with clock.at(clock.now() + timedelta(hours=1)):
        assert signed_in_as(client) is None
        assert client.get(reverse("cases")).status_code == 302
    steam.sign_in(client, ALICE)
    assert ask_for_a_key(client) == 1


def test_a_new_link_gives_its_session_a_full_hour(link, client):
    client.post(link)
    start = clock.now()

    with clock.at(start + timedelta(minutes=59)):
        client.get(Game(ALICE).answer("CreateOverlayLink")["url"])
    with clock.at(start + timedelta(minutes=118)):
        assert signed_in_as(client) == ALICE
        assert ask_for_a_key(client) == 0


def test_its_pages_let_nobody_test_a_guess_at_an_underscore_property(link, client, settings):
    hat = make.asset(ALICE, properties={"_seed": 4711})
    client.post(link)
    page = client.get(reverse("inventory")).text
    assert "_seed" not in page and str(Shown.of_stack(hat, None)) in page

    settings.SECRET_KEY = "that of a cheat, who has our code and the right guess"

    assert Shown.of_stack(hat, None).terms not in page

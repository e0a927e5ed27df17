"""Who gets a game token, and how long it lives."""

from datetime import timedelta

import jwt
import pytest

from economy.base import clock
from economy.ledger import freezes
from economy.ledger.models import IdempotencyRecord
from economy.players.models import Player
from economy.players.security import sign_out
from marketplace.demo.stand_in import tickets
from offers.api import rate_limits
from tests.support import make
from tests.support.bots import Bot, content, refusal
from tests.support.game_client import Game, log_in
from tests.support.make import ALICE, BOB

CHECK = "AuthenticateUserTicket"
DEAD = 401, 15, "invalid_access_token"


def outcome(response):
    return response.status_code, response["X-Error-Code"]


def assert_dead(game):
    assert game.refused("GetInventory") == DEAD
    refusal(game.get("/user/balance"), 401)


def test_the_stand_in_issues_a_ticket_that_signs_its_player_in(steam, client):
    form = {"steamid": ALICE, "identity": "tradepost"}
    ticket = client.post("/stand-in/ticket/", form).json()["ticket"]

    token = content(log_in(ticket))["jwt"]

    assert jwt.decode(token, options={"verify_signature": False})["sub"] == str(ALICE)
    assert steam.calls(CHECK) == [{"appid": "480", "ticket": ticket, "identity": "tradepost"}]


def test_only_a_ticket_for_us_and_for_this_game_counts(steam):
    for ticket in tickets.issue(ALICE, identity="rival"), tickets.issue(ALICE, appid=440), "abcd":
        assert outcome(log_in(ticket)) == (403, "invalid_ticket")
    for malformed in "abc", "zz", "ab&identity=rival", "ab" * 2561, ["ab", "cd"]:
        assert outcome(log_in(malformed)) == (403, "invalid_ticket")

    assert len(steam.calls(CHECK)) == 3
    assert not Player.objects.exists()


def test_a_borrowed_game_signs_in_the_borrower(steam):
    verdict = {"result": "OK", "steamid": str(BOB), "ownersteamid": str(ALICE)}
    steam.answer(CHECK, {"response": {"params": verdict}})

    assert Game(ALICE).read("/user/infos")["informations"]["steamId"] == str(BOB)


def test_a_banned_or_frozen_account_gets_no_token(steam):
    steam.account(ALICE, is_publisher_banned=True)
    freezes.freeze(steamid=BOB, actor=make.AGENT)

    assert outcome(log_in(tickets.issue(ALICE))) == (403, "publisher_banned")
    assert outcome(log_in(tickets.issue(BOB))) == (400, "frozen")


def test_without_steams_word_nobody_gets_in(steam, settings):
    ticket = tickets.issue(ALICE)
    steam.fail(CHECK, times=3)
    assert outcome(log_in(ticket)) == (503, "busy")
    for unreadable in {}, {"response": {}}, {"response": {"params": {"result": "OK"}}}:
        steam.answer(CHECK, unreadable)
        assert outcome(log_in(ticket)) == (503, "busy")
    settings.STEAM_PUBLISHER_KEY = ""
    assert outcome(log_in(ticket)) == (400, "steam_not_configured")


def test_a_token_lasts_an_hour(game):
    with clock.at(clock.now() + timedelta(minutes=59)):
        game.items("GetInventory")
        game.read("/user/balance")
    with clock.at(clock.now() + timedelta(hours=1)):
        assert_dead(game)


def test_a_freeze_ends_a_token_for_good(game):
    freezes.freeze(steamid=ALICE, actor=make.AGENT)
    assert_dead(game)
    freezes.unfreeze(steamid=ALICE)
    assert_dead(game)
    Game(ALICE).items("GetInventory")


def test_signing_out_everywhere_ends_a_token(game):
    sign_out.everywhere(steamid=ALICE, epoch=0, sign_in_id=None, revokes_keys=False)

    assert_dead(game)


def test_no_other_token_opens_the_inventory(game):
    claims = jwt.decode(game.token, options={"verify_signature": False})
    bot = Bot(ALICE)
    forged = jwt.encode(claims, "x" * 32), jwt.encode(claims, None, "none")

    for token in bot.token, bot.key, *forged, [game.token, game.token], "é":
        game.token = token
        assert game.refused("GetInventory") == DEAD
    assert bot.get("/IInventoryService/GetInventory/v1/").status_code == 401


def test_a_token_is_no_api_key(game):
    refusal(game.post("/user/login", apiKey=game.token), 403)
    assert "/sign-in/" in game.client.post("/my/api-keys/new", {"once": "1"}).url
    assert not Player.objects.get(pk=ALICE).api_keys.exists()


def test_a_repeated_login_gives_the_same_token_and_stores_none(steam):
    ticket = tickets.issue(ALICE)
    first = content(log_in(ticket, HTTP_IDEMPOTENCY_KEY="k"))
    with clock.at(clock.now() + timedelta(minutes=1)):
        assert content(log_in(ticket, HTTP_IDEMPOTENCY_KEY="k")) == first

    stored = str(list(IdempotencyRecord.objects.values()))
    assert first["jwt"] not in stored and ticket not in stored


@pytest.mark.parametrize(("limit", "statuses"), [((9, 60), [403, 403, 429]), (None, [403] * 3)])
def test_one_address_cannot_use_up_steams_quota(steam, settings, monkeypatch, limit, statuses):
    settings.API_RATE_LIMIT = limit
    monkeypatch.setattr(rate_limits, "STEAM_CALLS_PER_HOUR", 2)

    assert [log_in("abcd").status_code for _ in statuses] == statuses
    assert len(steam.calls(CHECK)) == statuses.count(403)

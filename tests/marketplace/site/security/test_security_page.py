from datetime import timedelta

import pytest
import time_machine
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from economy.base import clock
from economy.players.models import ApiKey, Player, SignIn
from economy.players.security import sign_out
from marketplace.site import tasks
from tests.support.bots import Bot, content, refusal
from tests.support.make import ALICE, BOB
from tests.support.reports import EDGE, browser, is_signed_in
from tests.support.visitors import Visitor

PAGE = "/my/security/"


def sign_out_everywhere(visitor, *, revokes_keys):
    form = visitor.open(PAGE).form("/security/sign-out")
    if not revokes_keys:
        del form.fields["revoke_keys"]
    return visitor.send(form)


def test_it_lists_the_players_own_sign_ins(steam):
    alice = browser(steam, ALICE)
    browser(steam, ALICE, "2001:db8::1", EDGE)
    browser(steam, ALICE, "198.51.100.3", "Call 555-0100 to keep your items")
    browser(steam, BOB, "198.51.100.99")

    page = alice.open(PAGE)

    assert "Firefox on Linux This browser 203.0.113.7" in page
    assert "Edge on Windows 2001:db8::1" in page
    assert "Unknown browser 198.51.100.3" in page
    assert "198.51.100.99" not in page


def test_sign_ins_are_kept_for_ninety_days(steam):
    browser(steam, ALICE)
    for days, kept in (89, 1), (91, 0):
        with clock.at(clock.now() + timedelta(days=days)):
            tasks.prune_sign_ins()
        assert SignIn.objects.count() == kept


def test_a_keys_use_is_written_once_in_five_minutes_and_not_on_every_call(alice):
    bot, start = Bot(ALICE), clock.now()

    def writes(minutes):
        moment = start + timedelta(minutes=minutes)
        with time_machine.travel(moment, tick=False), CaptureQueriesContext(connection) as sent:
            bot.read("/user/balance")
        return sum("UPDATE" in each["sql"] for each in sent)

    assert [writes(minutes) for minutes in (0, 4, 60, 61, 64)] == [0, 0, 1, 0, 0]
    assert ApiKey.objects.get().last_used_at == start + timedelta(minutes=60)
    assert f"{start + timedelta(minutes=60):%H:%M} UTC" in alice.open(PAGE).html


@pytest.mark.parametrize("revokes_keys", [True, False])
def test_signing_out_everywhere_ends_the_other_sessions_and_every_token(steam, revokes_keys):
    here, elsewhere, bob = (browser(steam, each) for each in (ALICE, ALICE, BOB))
    copied = Visitor()
    copied.client.cookies["sessionid"] = here.client.cookies["sessionid"].value
    bot, bobs_bot = Bot(ALICE), Bot(BOB)

    page = sign_out_everywhere(here, revokes_keys=revokes_keys)

    assert "Firefox on Linux Signed out" in page
    assert [is_signed_in(each) for each in (here, elsewhere, copied, bob)] == [1, 0, 0, 1]
    refusal(bot.get("/user/balance"), 401)
    bobs_bot.read("/user/balance")
    login = Client().post("/user/login", {"apiKey": bot.key})
    if revokes_keys:
        refusal(login, 403)
    else:
        fresh = {"Authorization": f"Bearer {content(login)['jwt']}"}
        content(Client().get("/user/balance", headers=fresh))


def test_of_two_who_sign_out_everywhere_at_once_the_second_is_out(alice):
    sign_out.everywhere(steamid=ALICE, epoch=0, sign_in_id=None, revokes_keys=False)

    with pytest.raises(sign_out.SignedOut):
        sign_out.everywhere(steamid=ALICE, epoch=0, sign_in_id=None, revokes_keys=False)

    assert Player.objects.get().session_epoch == 1

import html
import re
from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.urls import URLResolver

from economy.base import clock
from economy.ledger import freezes
from economy.ledger.models import Case, IdempotencyRecord
from economy.players.models import Player
from marketplace.reports.models import Report
from marketplace.site import urls
from offers.api.urls import ROUTES
from offers.models import Listing
from tests.support import make
from tests.support.bots import Bot, refusal
from tests.support.make import ALICE, BOB, HAT
from tests.support.reports import (
    EDGE,
    STOLEN,
    answer,
    browser,
    is_signed_in,
    report,
    report_theft,
)
from tests.support.staff import Staff
from tests.support.visitors import Form

# Every other route of the site, today's or tomorrow's, must turn a frozen player away.
FOR_THE_FROZEN = {"cases", "case", "answer_case", "stolen", "report_theft"}


def is_frozen():
    return Player.objects.get(pk=ALICE).is_frozen


def sign_out_everywhere(visitor):
    visitor.send(visitor.open("/my/security/").form("/security/sign-out"))


def site_routes(patterns=urls.urlpatterns, prefix="/"):
    for each in patterns:
        path = prefix + str(each.pattern)
        if isinstance(each, URLResolver):
            yield from site_routes(each.url_patterns, path)
        else:
            yield each.name, re.sub(r"<[^>]+>", str(HAT), path)


def test_it_freezes_at_once_and_leads_the_agent_to_the_theft(steam):
    victim, thief = browser(steam, ALICE), browser(steam, ALICE)
    make.money(BOB, 700)
    with clock.at(clock.now() - timedelta(days=5)):
        make.money(ALICE, 9000)
        sale = make.sale(BOB, ALICE, make.asset(BOB, 7).pk, price=9000).sale_id
    make.listed(ALICE)

    page = report_theft(victim, began="week")

    assert "Your account is frozen" in page
    assert (is_frozen(), is_signed_in(victim), is_signed_in(thief)) == (True, True, False)
    assert not Listing.objects.filter(quantity__gt=0).exists()
    case, agent = Case.objects.get(), Staff("agent")
    assert case.cents_at_stake == 9000
    [link] = re.findall(r'href="([^"]*/hijack/[^"]*)"', agent.get(f"/admin/cases/{case.pk}/").text)
    hijack = agent.get(html.unescape(link))
    assert [each.sale.pk for each in hijack.context["trades"]] == [sale]
    assert hijack.context["window"].cleaned_data["end"] > case.player.frozen_at


def test_no_limit_and_no_text_stands_in_its_way(alice):
    for number in range(5):
        form = report(alice, f"Problem {number}").form("/answer")
    for number in range(6):
        last = alice.post(form, text=f"Noise {number}")
    assert last["X-Error-Code"] == "too_many_messages"

    report_theft(alice, text="\x00" + "a" * 5000, began="an hour ago, honestly")

    theft = Report.objects.latest("pk")
    assert is_frozen()
    assert theft.stolen_until - theft.stolen_from >= timedelta(days=3)


def test_a_thief_who_presses_it_gains_nothing(steam):
    thief, agent = browser(steam, ALICE, "198.51.100.66", EDGE), Staff("agent")
    report(thief, "Before it")
    report_theft(thief, text="A slip, please unfreeze")
    case = Case.objects.latest("pk")
    victim = browser(steam, ALICE)

    assert victim.client.get(STOLEN).url == f"/my/cases/{case.pk}/"
    assert "A slip, please unfreeze" in answer(victim, case, "That is the thief")
    at_desk = agent.read(f"/admin/cases/{case.pk}/")
    assert at_desk.count("Written since the freeze") == 2
    assert "Edge on Windows at 198.51.100.66" in at_desk
    assert "Firefox on Linux at 203.0.113.7" in at_desk
    assert "Written since the freeze" not in agent.read(f"/admin/cases/{case.pk - 1}/")

    agent.confirm(f"/admin/cases/{case.pk}/", close="")
    assert is_frozen()
    agent.confirm(f"/admin/actions/unfreeze/{ALICE}/")
    assert (is_signed_in(thief), is_signed_in(victim)) == (False, False)


def test_a_victim_whom_the_thief_signed_out_can_still_freeze_and_no_more(steam):
    victim, thief = browser(steam, ALICE), browser(steam, ALICE)
    for _ in range(2):
        sign_out_everywhere(thief)
    assert not is_signed_in(victim)
    assert STOLEN in victim.open("/").values("a", "href")

    assert "Your account is frozen. Sign in" in report_theft(victim)

    assert (is_frozen(), is_signed_in(victim), is_signed_in(thief)) == (True, False, False)


@pytest.mark.parametrize("is_late", [True, False])
def test_a_thief_who_was_signed_out_cannot_freeze_late_or_again(steam, is_late):
    victim, thief = browser(steam, ALICE), browser(steam, ALICE)
    form = thief.open(STOLEN).form("/freeze")
    sign_out_everywhere(victim)
    if not is_late:
        freezes.freeze(steamid=ALICE, actor=make.AGENT)
        freezes.unfreeze(steamid=ALICE)

    with time_machine.travel(clock.now() + timedelta(days=4 if is_late else 0)):
        assert thief.post(form).url.startswith("/sign-in/")

    assert not is_frozen()


def test_a_player_whom_support_froze_can_report_a_theft_once(steam):
    make.money(ALICE, 1)
    freezes.freeze(steamid=ALICE, actor=make.AGENT)
    alice = browser(steam, ALICE)
    assert "Support froze this account" in alice.open("/my/cases/")
    form = alice.open(STOLEN).form("/freeze")

    alice.send(form, text="First")
    page = alice.send(form, text="Second")

    assert ("First" in page, "Second" in page, Case.objects.count()) == (True, True, 1)


def test_a_frozen_player_gets_no_more_of_the_site_than_a_stranger_and_their_cases(alice, stranger):
    make.listed(BOB)
    fields = report_theft(alice).form("/answer").fields
    strangers = {"csrfmiddlewaretoken": "t" * 32}  # no visitor's page has a token
    stranger.client.cookies["csrftoken"] = "t" * 32
    records, closed = IdempotencyRecord.objects.count(), set()

    for name, path in site_routes():
        if name in FOR_THE_FROZEN or path.startswith("/sign-"):
            continue
        for theirs, anyones in (
            (alice.client.get(path), stranger.client.get(path)),
            (alice.post(Form(path, fields)), stranger.post(Form(path, strangers))),
        ):
            assert theirs.status_code == anyones.status_code, path
            if anyones.get("Location", "").startswith("/sign-in/"):
                assert theirs.url == "/my/cases/", path
                closed.add(name)

    assert {"buy", "store_buy", "wallet", "issue_api_key", "send_report", "security"} < closed
    assert IdempotencyRecord.objects.count() == records
    for path in "/", f"/market/{HAT}":
        assert not any("once" in form.fields for form in alice.open(path).forms), path


def test_a_frozen_player_has_no_route_of_the_api(alice):
    bot = Bot(ALICE)
    report_theft(alice)
    bot.client.cookies = alice.client.cookies
    guarded = [route for route in ROUTES if not route.is_open]

    for route in guarded:
        for path in route.paths:
            refusal(getattr(bot, route.method)(re.sub(r"\{\w+\}", "1", path)), 401)

    assert len(guarded) > 20
    refusal(Client().post("/user/login", {"apiKey": bot.key}), 403)

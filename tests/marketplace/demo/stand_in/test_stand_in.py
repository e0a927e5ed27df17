"""The stand-in as a visitor to the demo meets it. The client's tests cover its Web API."""

import re
from html import unescape

import httpx
import pytest
from django.test import Client

from economy.players.models import Player
from economy.steam import languages, microtxn
from economy.steam.microtxn import Line, Status
from economy.steam.web_api import OutcomeUnknown
from marketplace.demo import cast
from marketplace.demo.stand_in import faults
from marketplace.demo.stand_in.models import Assertion, Call, Fault
from tests.support.make import ALICE
from tests.support.steam import PUBLISHER_KEY

FLUSH = "/stand-in/IEconService/FlushAssetAppearanceCache/v1/"


@pytest.fixture
def visitor(steam, live_server):
    with httpx.Client(base_url=live_server.url, timeout=30) as browser:
        yield browser


def submit(visitor, page, **fields):
    """Send the page's first form, as a click on one of its buttons would."""
    action = re.search(r'<form[^>]* action="([^"]+)"', page.text)
    fields["csrfmiddlewaretoken"] = visitor.cookies["csrftoken"]
    return visitor.post(unescape(action[1]) if action else page.url, data=fields)


def open_picker(visitor):
    return visitor.get("/sign-in/?next=/there", follow_redirects=True)


def start_order(description="Hat"):
    return microtxn.init_txn(
        orderid=1,
        steamid=ALICE,
        language=languages.ENGLISH,
        currency="USD",
        ip_address="127.0.0.1",
        lines=[Line(100, 2, 123_405, description)],
    ).steam_url


def test_it_is_not_mounted_outside_the_demo(client, settings):
    settings.STEAM_PUBLISHER_KEY = PUBLISHER_KEY
    pages = "/stand-in/", "/stand-in/openid/login", "/stand-in/openid/sign-in", FLUSH
    for page in pages:
        assert client.get(page).status_code == client.post(page).status_code == 404

    settings.ROOT_URLCONF = "tests.support.steam_urls"
    assert 404 not in {client.get(page).status_code for page in pages}


def test_the_picker_says_what_it_is_and_signs_in_a_sample_player_or_a_newcomer(visitor):
    Player.objects.bulk_create(Player(pk, name) for name, pk in cast.STEAMIDS.items())
    picker = open_picker(visitor)
    *samples, newcomer = map(int, re.findall(r'name="steamid" value="(\d+)"', picker.text))

    assert "This is not Steam" in picker.text
    assert samples == list(cast.STEAMIDS.values())
    assert all(name in picker.text for name in cast.STEAMIDS)
    assert newcomer not in samples
    for steamid in samples[0], newcomer:
        back = submit(visitor, open_picker(visitor), steamid=steamid)
        assert visitor.send(back.next_request).headers["Location"] == "/there"
        assert Player.objects.get(pk=steamid).signed_in_at


def test_a_visitor_may_cancel_or_mistype(visitor):
    mistyped = submit(visitor, open_picker(visitor), steamid="12\x00")
    assert (mistyped.status_code, "That is not a Steam id" in mistyped.text) == (400, True)

    cancelled = visitor.send(submit(visitor, mistyped, cancel="").next_request)
    assert (cancelled.status_code, "cancelled on Steam" in cancelled.text) == (200, True)
    assert not Assertion.objects.exists()


@pytest.mark.parametrize(
    "address",
    ["", "https://other.example/", "http://other.example\\@localhost/", "http://[", "a\0"],
)
def test_it_sends_a_browser_nowhere_but_to_this_machine(steam, client, address):
    picker = client.get("/stand-in/openid/login", {"openid.return_to": address})
    approval = client.post(start_order(), {"approve": ""}, query_params={"returnurl": address})
    assert (picker.status_code, approval.status_code, steam.txn().status) == (400, 400, Status.INIT)


@pytest.mark.parametrize(
    ("button", "status", "onward"),
    [("approve", Status.APPROVED, "/paid"), ("decline", Status.FAILED, "/cancelled")],
)
def test_the_approval_page_shows_an_order_and_takes_a_decision(
    steam, visitor, settings, button, status, onward
):
    site = settings.SITE_URL
    addresses = {"returnurl": f"{site}/paid", "cancelledurl": f"{site}/cancelled"}
    page = visitor.get(start_order("<b>Hat</b>"), params=addresses)
    assert "&lt;b&gt;Hat&lt;/b&gt;" in page.text
    assert "1,234.05 USD" in page.text

    assert submit(visitor, page, **{button: ""}).headers["Location"] == site + onward
    assert steam.txn().status == status
    assert "has been decided" in visitor.get(page.url).text


def test_the_controls_spoil_one_call_and_charge_an_order_back(steam, visitor):
    start_order()
    steam.approve()
    submit(visitor, visitor.get("/stand-in/"), method="FinalizeTxn", kind="fail_after")
    with pytest.raises(OutcomeUnknown):
        microtxn.finalize_txn(orderid=1)
    assert not Fault.objects.exists()

    controls = visitor.get("/stand-in/")
    assert [submit(visitor, controls).status_code for _ in range(2)] == [302, 302]
    assert microtxn.query_txn(orderid=1).status == Status.CHARGED_BACK


def test_its_web_api_refuses_as_steams_does(steam):
    keyed = Client(headers={"x-webapi-key": PUBLISHER_KEY})
    answers = [
        Client().post(FLUSH, {"appid": 480, "key": PUBLISHER_KEY}),
        keyed.post(FLUSH, {"appid": "-1\0"}),
        Client().post(FLUSH, {"appid": 480}),
        keyed.post(FLUSH.replace("v1", "v2"), {"appid": 480}),
        keyed.get(FLUSH, {"appid": 480}),
    ]
    assert [answer.status_code for answer in answers] == [200, 400, 403, 404, 405]
    assert PUBLISHER_KEY not in str(list(Call.objects.values()))


def test_it_keeps_only_the_latest_calls(steam, client, monkeypatch):
    monkeypatch.setattr(faults, "CALLS_KEPT", 2)
    for appid in 1, 2, 3:
        client.post(FLUSH, {"appid": appid, "key": PUBLISHER_KEY})
    assert steam.calls("FlushAssetAppearanceCache") == [{"appid": "2"}, {"appid": "3"}]

"""Each check of an assertion, and each mistake that other sign-in libraries are known for."""

import socket
from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

import pytest

from economy.base import clock
from economy.steam import openid, transport
from economy.steam.models import UsedNonce
from economy.steam.openid import CLAIMED_ID_PREFIX, NAMESPACE, SIGNED, BadAssertion
from economy.steam.transport import SteamUnavailable
from marketplace.demo.stand_in import provider
from marketplace.demo.stand_in.provider import CONFIRM
from tests.support.environment import UNREACHABLE_URL
from tests.support.make import ALICE, BOB
from tests.support.races import meet_before, race, winners

RETURN_TO = "https://trade.example/sign-in/return/?state=abc"
CONFIRMED = f"ns:{NAMESPACE}\nis_valid:true\n"
TEN_FIELDS = (
    *("ns", "mode", "op_endpoint", "claimed_id", "identity", "return_to", "response_nonce"),
    *("assoc_handle", "signed", "sig"),
)


def assertion(**changes):
    """Steam's genuine answer for Alice, with some of its fields changed afterwards."""
    query = parse_qs(urlsplit(provider.vouch(steamid=ALICE, return_to=RETURN_TO)).query)
    return query | {f"openid.{name}": [value] for name, value in changes.items()}


def claiming(claimed_id):
    return assertion(claimed_id=claimed_id, identity=claimed_id)


def verify(query):
    return openid.verify(query=query, return_to=RETURN_TO)


@pytest.fixture
def credulous(steam):
    """A Steam that confirms anything, so that only our own checks can refuse."""
    steam.fail(CONFIRM, status=200, body=CONFIRMED, times=9)
    return steam


def assert_refused(*queries):
    for query in queries:
        with pytest.raises(BadAssertion):
            verify(query)


def test_the_browser_is_sent_to_steam_with_our_realm(settings):
    endpoint, query = openid.sign_in_url(return_to=RETURN_TO).split("?")
    assert endpoint == settings.STEAM_OPENID_URL
    assert parse_qs(query) == {
        "openid.ns": ["http://specs.openid.net/auth/2.0"],
        "openid.mode": ["checkid_setup"],
        "openid.claimed_id": ["http://specs.openid.net/auth/2.0/identifier_select"],
        "openid.identity": ["http://specs.openid.net/auth/2.0/identifier_select"],
        "openid.return_to": [RETURN_TO],
        "openid.realm": ["https://trade.example/"],
    }


def test_steam_is_sent_the_ten_fields_unchanged_and_no_other(steam):
    query = assertion(invalidate_handle="extra") | {"other": ["extra"]}

    assert verify(query) == ALICE

    ten = {f"openid.{name}": query[f"openid.{name}"][0] for name in TEN_FIELDS}
    assert steam.calls(CONFIRM) == [ten | {"openid.mode": "check_authentication"}]


@pytest.mark.parametrize("name", TEN_FIELDS)
def test_each_field_must_come_once_and_be_plain(credulous, name):
    query, field = assertion(), f"openid.{name}"
    [value] = query.pop(field)
    spoilt = [""], [value, value], *([value + extra] for extra in "\n\r\x00\x7f\ud800")

    assert_refused(query, *(query | {field: values} for values in spoilt))
    assert verify(query | {field: [value]}) == ALICE


def test_a_player_may_decline():
    with pytest.raises(openid.SignInCancelled):
        verify(parse_qs(urlsplit(provider.cancel(return_to=RETURN_TO)).query))


def test_the_mode_and_the_namespace_are_pinned(credulous):
    assert_refused(
        *(assertion(mode=mode) for mode in ("error", "setup_needed", CONFIRM, "ID_RES")),
        *(assertion(ns=ns) for ns in ("http://openid.net/signon/1.1", f"{NAMESPACE}/")),
    )


def test_an_answer_that_only_looks_right_is_put_to_steam_and_refused(steam):
    assert_refused(claiming(f"{CLAIMED_ID_PREFIX}{BOB}"), assertion(sig="made-up"))
    assert len(steam.calls(CONFIRM)) == 2
    assert not UsedNonce.objects.exists()


def test_another_provider_is_neither_believed_nor_contacted(credulous, settings):
    with socket.create_server(("127.0.0.1", 0)) as other:
        address = f"http://127.0.0.1:{other.getsockname()[1]}/openid"
        assert_refused(
            assertion(op_endpoint=f"{address}/login"),
            assertion(op_endpoint=f"{settings.STEAM_OPENID_URL}/more"),
            claiming(f"{address}/id/{ALICE}"),
        )
        other.setblocking(False)
        with pytest.raises(BlockingIOError):
            other.accept()


def test_the_claimed_id_is_a_whole_steam_address(credulous):
    strangers = (
        f"http://steamcommunity.com/openid/id/{ALICE}",
        f"https://steamcommunity.com.example/openid/id/{ALICE}",
        f"https://steamcommunityxcom/openid/id/{ALICE}",
        f"https://other.example/{CLAIMED_ID_PREFIX}{ALICE}",
    )
    endings = (ALICE * 10, ALICE // 10, ALICE + 10**12, f"{ALICE}/{BOB}", f"{ALICE}#a", f"+{ALICE}")
    assert_refused(
        *map(claiming, strangers),
        *(claiming(f"{CLAIMED_ID_PREFIX}{ending}") for ending in endings),
        claiming(f"{CLAIMED_ID_PREFIX}{ALICE // 10}\N{ARABIC-INDIC DIGIT ONE}"),
    )
    assert verify(claiming(f"{CLAIMED_ID_PREFIX}{ALICE}/")) == ALICE


def test_the_identity_is_the_claimed_id(credulous):
    bob = f"{CLAIMED_ID_PREFIX}{BOB}"
    assert_refused(assertion(identity=bob), assertion(claimed_id=bob))


def test_a_second_claimed_id_cannot_be_swapped_in(credulous):
    alice, bob = (f"{CLAIMED_ID_PREFIX}{steamid}" for steamid in (ALICE, BOB))
    for both in [alice, bob], [bob, alice]:
        assert_refused(assertion() | {"openid.claimed_id": both, "openid.identity": both})


def test_the_list_of_signed_fields_is_pinned(credulous):
    names = SIGNED.split(",")
    shorter = [[name for name in names if name != dropped] for dropped in names]
    lists = [*shorter, [*names, "extra"], names[::-1]]
    assert_refused(*(assertion(signed=",".join(each), extra="1") for each in lists))


@pytest.mark.parametrize(
    "elsewhere",
    [
        "https://other.example/sign-in/return/?state=abc",
        "https://trade.example.other.example/sign-in/return/?state=abc",
        "https://trade.example@other.example/sign-in/return/?state=abc",
        "https://trade.example:8443/sign-in/return/?state=abc",
        "http://trade.example/sign-in/return/?state=abc",
        "https://trade.example/sign-in/return/more?state=abc",
        "https://trade.example/sign-in/return/?state=abcd",
    ],
)
def test_a_genuine_sign_in_to_somewhere_else_is_not_one_here(steam, elsewhere):
    query = parse_qs(urlsplit(provider.vouch(steamid=ALICE, return_to=elsewhere)).query)
    assert_refused(query | {"state": ["abc"]})
    assert openid.verify(query=query, return_to=elsewhere) == ALICE


def test_the_request_repeats_the_query_of_return_to(credulous):
    assert_refused(*(assertion() | {"state": state} for state in ([], ["abd"], ["abc", "abc"])))


def test_the_nonce_is_dated_and_short(credulous):
    now = clock.now().strftime("%Y-%m-%dT%H:%M:%SZ")
    nonces = "abc", f"x{now}", now[:-1], "2026-13-41T25:00:00Z", f"{now} a", now.ljust(256, "a")
    assert_refused(*(assertion(response_nonce=nonce) for nonce in nonces))
    assert verify(assertion(response_nonce=now.ljust(255, "a"))) == ALICE


@pytest.mark.parametrize("direction", [1, -1])
def test_the_nonce_is_good_for_five_minutes_either_way(credulous, direction):
    issued_at = clock.now().replace(microsecond=0)
    with clock.at(issued_at):
        query = assertion()
    with clock.at(issued_at + direction * timedelta(seconds=301)):
        assert_refused(query)
    with clock.at(issued_at + direction * timedelta(seconds=300)):
        assert verify(query) == ALICE


def test_a_nonce_is_accepted_once_even_if_steam_would_confirm_it_again(credulous, monkeypatch):
    query = assertion()
    meet_before(monkeypatch, transport, "request")
    assert winners(race(lambda: verify(query), lambda: verify(query))) == [ALICE]
    with clock.at(clock.now() + timedelta(minutes=4)):
        openid.prune_nonces()
        assert_refused(query)


@pytest.mark.parametrize(
    "reply",
    [
        "",
        "is_valid:true\n",
        "ns:other\nis_valid:true\n",
        f"ns:{NAMESPACE}\nis_valid:false\nerror:is_valid:true\n",
        f"ns:{NAMESPACE}\nnot_is_valid:true\n",
        f"ns:{NAMESPACE}\nis_valid:trueish\n",
        f"ns:{NAMESPACE}\nis_valid:True\n",
        f"ns:{NAMESPACE}\nis_valid:false\nis_valid:true\n",
        f"ns:{NAMESPACE}\nis_valid:true\nis_valid:false\n",
    ],
)
def test_only_an_exact_is_valid_line_confirms(steam, reply):
    steam.fail(CONFIRM, status=200, body=reply)
    assert_refused(assertion())


@pytest.mark.parametrize("status", [202, 302, 403, 429, 500])
def test_any_other_status_means_try_later_whatever_the_body_says(steam, status):
    steam.fail(CONFIRM, status=status, body=CONFIRMED)
    with pytest.raises(SteamUnavailable):
        verify(assertion())
    assert len(steam.calls(CONFIRM)) == 1


def test_after_a_lost_confirmation_the_sign_in_must_start_again(steam):
    query = assertion()
    steam.stall(CONFIRM, after_work=True)
    with pytest.raises(SteamUnavailable):
        verify(query)
    assert_refused(query)


def test_a_steam_out_of_reach_signs_nobody_in(settings):
    settings.STEAM_OPENID_URL = f"{UNREACHABLE_URL}/openid/login"
    with pytest.raises(SteamUnavailable):
        verify(assertion())

import logging
import time
import traceback
from functools import partial

import httpx
import pytest

from economy.steam import transport, web_api
from economy.steam.web_api import (
    CallRefused,
    NotConfigured,
    OutcomeUnknown,
    SteamError,
    SteamUnavailable,
    Throttled,
    WebApi,
)
from marketplace.demo.stand_in.models import Call
from tests.support.environment import UNREACHABLE_URL
from tests.support.steam import PUBLISHER_KEY

FLUSH = "FlushAssetAppearanceCache"
DONE = {"response": {}}


def post(api=None, **options):
    return (api or web_api.publisher()).post(f"IEconService/{FLUSH}/v1", {"appid": 480}, **options)


def get():
    fields = {"steamid": 1, "appid": 480}
    return web_api.publisher().get("IPlayerService/GetSingleGamePlaytime/v1", fields)


def failure_of(call, *arguments, **options):
    with pytest.raises(SteamError) as caught:
        call(*arguments, **options)
    return caught.value


def watch_requests(watcher):
    """The `steam` fixture puts the hooks back."""
    transport._client(may_use_proxy=False).event_hooks["request"].append(watcher)


@pytest.fixture
def sent(steam):
    requests = []
    watch_requests(requests.append)
    return requests


def test_every_step_of_a_request_has_a_time_out(sent):
    assert get() == post() == DONE
    limits = {"connect": 3, "read": 10, "write": 10, "pool": 10}
    assert [request.extensions["timeout"] for request in sent] == [limits, limits]


def test_a_stalled_call_is_given_up_at_the_time_out(steam, monkeypatch):
    monkeypatch.setattr(transport._client(may_use_proxy=False), "event_hooks", {})
    monkeypatch.setattr(transport, "READ_TIMEOUT_SECONDS", 0.5)
    steam.stall(FLUSH)

    failure = failure_of(post)

    assert type(failure) is OutcomeUnknown
    assert "ReadTimeout" in str(failure)


@pytest.mark.parametrize(
    ("status", "eresult", "meaning", "attempts_when_safe"),
    [
        (500, None, OutcomeUnknown, 3),
        (503, None, OutcomeUnknown, 3),
        (200, "16", OutcomeUnknown, 3),
        (429, None, Throttled, 1),
        (200, "10", Throttled, 1),
        (200, "20", Throttled, 1),
        (200, "84", Throttled, 1),
        (200, "2", CallRefused, 1),
        (200, "15", CallRefused, 1),
        (200, "fine", CallRefused, 1),
        (400, "1", CallRefused, 1),
        (401, None, CallRefused, 1),
        (403, None, CallRefused, 1),
        (404, None, CallRefused, 1),
    ],
)
def test_only_what_is_safe_and_worthwhile_is_repeated(
    steam, status, eresult, meaning, attempts_when_safe
):
    headers = {"x-eresult": eresult} if eresult else {}
    steam.fail(FLUSH, status=status, headers=headers, body="{}", times=9)

    assert type(failure_of(post)) is meaning
    assert len(steam.calls(FLUSH)) == 1
    assert type(failure_of(post, is_repeatable=True)) is meaning
    assert len(steam.calls(FLUSH)) == 1 + attempts_when_safe


def test_a_read_gets_past_a_stall_and_a_failure_with_a_pause_after_each(steam, monkeypatch):
    monkeypatch.setattr(web_api, "RETRY_PAUSES_SECONDS", (0, 0.3))
    steam.stall("GetSingleGamePlaytime")
    steam.fail("GetSingleGamePlaytime")
    times = []
    watch_requests(lambda request: times.append(time.monotonic()))

    assert get() == DONE
    assert len(times) == 3
    assert times[2] - times[1] >= 0.3


def test_a_call_that_has_been_slow_is_not_tried_again(steam, sent, monkeypatch):
    monkeypatch.setattr(web_api, "RETRY_WITHIN_SECONDS", 0.5)
    steam.stall("GetSingleGamePlaytime")
    assert type(failure_of(get)) is OutcomeUnknown
    assert len(sent) == 1


def test_even_a_charge_is_retried_when_it_was_never_sent(sent):
    assert type(failure_of(post, WebApi(UNREACHABLE_URL, "key"))) is SteamUnavailable
    assert len(sent) == 3


def test_doubt_about_one_attempt_outlasts_a_later_one_that_did_nothing(steam):
    steam.fail(FLUSH, after_work=True)
    steam.fail(FLUSH, status=429)
    assert type(failure_of(post, is_repeatable=True)) is OutcomeUnknown


def test_a_refusal_carries_what_steam_said(steam):
    headers = {"x-eresult": "8", "x-error_message": "No such app"}
    steam.fail(FLUSH, status=200, headers=headers, body='{"why": 1}')

    refusal = failure_of(post)

    assert (refusal.status, refusal.eresult, refusal.reply) == (200, "8", {"why": 1})
    assert str(refusal).endswith("HTTP 200, x-eresult 8, x-error_message No such app")


@pytest.mark.parametrize("body", ["", "<html>", '{"response": '])
def test_a_body_that_is_not_json_is_no_answer(steam, body):
    steam.fail(FLUSH, status=200, body=body)
    assert type(failure_of(post)) is OutcomeUnknown


def test_no_redirect_is_followed_and_no_cookie_is_kept(steam, sent, settings):
    headers = {"Location": f"{settings.STEAM_API_URL}/", "Set-Cookie": "visitor=1; Path=/"}
    steam.fail(FLUSH, status=307, headers=headers)

    assert type(failure_of(post)) is CallRefused
    assert post() == DONE
    assert [request.headers.get("Cookie") for request in sent] == [None, None]


@pytest.mark.parametrize("key", ["", "two words", "line\nbreak", "schlüssel"])
def test_without_a_usable_key_nothing_is_sent(sent, settings, key):
    settings.STEAM_PUBLISHER_KEY = key
    assert type(failure_of(get)) is NotConfigured
    assert sent == []


def test_a_wrong_key_is_refused_and_not_tried_again(sent, settings):
    assert (
        failure_of(post, WebApi(settings.STEAM_API_URL, "wrong"), is_repeatable=True).status == 403
    )
    assert len(sent) == 1


def test_the_key_travels_in_a_header_only(sent):
    get(), post()
    for request in sent:
        assert request.headers["x-webapi-key"] == PUBLISHER_KEY
        assert PUBLISHER_KEY not in f"{request.url} {request.content}"


def test_the_key_reaches_no_log_and_no_exception(steam, caplog):
    caplog.set_level(logging.INFO)
    caplog.set_level(logging.INFO, logger="httpx")
    steam.fail(FLUSH, status=403, headers={"x-error_message": f"Bad key {PUBLISHER_KEY}"})
    steam.fail(FLUSH, status=200, body=f"Hello {PUBLISHER_KEY}")
    steam.stall(FLUSH)

    calls = post, post, post, partial(post, WebApi(UNREACHABLE_URL, PUBLISHER_KEY))
    failures = [failure_of(call) for call in calls]

    assert "Bad key [key]" in str(failures[0])
    assert FLUSH in caplog.text
    written = [caplog.text, web_api.publisher(), list(Call.objects.values())]
    for failure in failures:
        written += traceback.format_exception(failure)
        while failure := failure.__cause__ or failure.__context__:
            assert not isinstance(failure, httpx.HTTPError)  # it would hold the request
    assert PUBLISHER_KEY not in repr(written)

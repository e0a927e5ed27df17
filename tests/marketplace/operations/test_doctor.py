import logging
import re
from datetime import timedelta
from io import StringIO
from ipaddress import ip_network

import httpx
import pytest
from django.core.management import CommandError, call_command
from django.db.migrations.recorder import MigrationRecorder
from django.test import override_settings

from economy.base import clock
from economy.catalog.models import ItemDef
from marketplace.demo.models import DemoMark
from marketplace.environment import FILES_DIR
from marketplace.operations.doctor import checkup, keys, proxy, servers
from offers import sweeps
from tests.support import make
from tests.support.environment import UNREACHABLE_URL

GOOD_KEY = "0123456789abcdef" * 2


@pytest.fixture
def sent_by_proxy():
    return {"Host": "localhost", "X-Forwarded-For": "203.0.113.7", "X-Forwarded-Proto": "https"}


@pytest.fixture(autouse=True)
def sound(settings, steam, client, monkeypatch, sent_by_proxy):
    """An installation with nothing wrong. The test of the production page has a real proxy."""

    def call_site():
        reply = client.get("/healthz/proxy", headers=sent_by_proxy | {"X-Doctor": proxy._token()})
        return httpx.Response(reply.status_code, content=reply.content)

    settings.SITE_URL, settings.IS_PRODUCTION = "https://localhost", True
    settings.TRUSTED_PROXIES = [ip_network("127.0.0.1")]
    settings.STEAM_APP_ID, settings.OUTSIDE_REDIS_URL = 1234, settings.REDIS_URL
    settings.STEAM_ASSET_SERVER_KEY, settings.INVENTORY_API_KEY = [GOOD_KEY], [GOOD_KEY[::-1]]
    monkeypatch.setattr(proxy, "_call_site", call_site)
    monkeypatch.setattr(servers, "FIRST_SWEEP_SECONDS", 0)
    make.asset(make.ALICE)
    sweeps.sweep()


def check(name):
    [(_, finding)] = checkup.examine({name: checkup.CHECKS[name]})
    return f"{finding.verdict} {finding.text}"


def test_each_check_has_a_line_and_only_a_failure_is_an_error(settings):
    call_command("doctor", stdout=(output := StringIO()))

    first, *others = output.getvalue().splitlines()
    assert re.match("warn +database +With fsync off", first)  # as the suite's server is set
    assert [re.match("ok +(.+?)  ", line)[1] for line in others] == [
        *("pooler", "broker", "beat", "clock", "keys", "app id", "publisher key", "proxy"),
        "catalog",
    ]
    settings.INVENTORY_API_KEY = []
    with pytest.raises(CommandError, match=r"These checks failed: keys$"):
        call_command("doctor", stdout=output)


def test_a_wrong_setting_is_named_with_its_remedy():
    for name, setting, value, expected in [
        ("keys", "INVENTORY_API_KEY", [], "FAIL INVENTORY_API_KEY is not set.*openssl"),
        ("keys", "INVENTORY_API_KEY", ["choose-a-key"], "FAIL .* copied from the docs"),
        ("keys", "INVENTORY_API_KEY", [GOOD_KEY], "FAIL .* share a key"),
        ("keys", "STEAM_ASSET_SERVER_KEY", [GOOD_KEY, "hunter2"], "FAIL STEAM_ASSET.* shorter"),
        ("keys", "SECRET_KEY", "hunter2", "FAIL SECRET_KEY is shorter"),
        ("keys", "DATABASE_URL", "postgres://", "warn .* the same one on every node"),
        ("app id", "STEAM_APP_ID", 480, "FAIL .* Set STEAM_APP_ID"),
        ("publisher key", "STEAM_PUBLISHER_KEY", "", "FAIL .* Set STEAM_PUBLISHER_KEY"),
        ("publisher key", "STEAM_API_URL", UNREACHABLE_URL, "FAIL .* reach STEAM_API_URL"),
        ("broker", "REDIS_URL", "unix:///nowhere", "FAIL .* correct REDIS_URL"),
        ("pooler", "DATABASE_POOLING", "transaction", "warn There is none"),
        ("proxy", "IS_PRODUCTION", False, "warn SITE_URL is not https"),
        ("proxy", "TRUSTED_PROXIES", [], "FAIL .* Set TRUSTED_PROXIES"),
        ("proxy", "TRUSTED_PROXIES", [ip_network("0.0.0.0/0")], "FAIL .* Narrow"),
        ("proxy", "TRUSTED_PROXIES", [ip_network("10.0.0.0/8")], "FAIL .* from 127.0.0.1. Add"),
    ]:
        with override_settings(**{setting: value}):
            assert re.match(expected, found := check(name)), found
            assert "hunter2" not in found


def test_a_header_that_the_proxy_leaves_out_is_named(sent_by_proxy, monkeypatch, client):
    for header in list(sent_by_proxy):
        with monkeypatch.context() as patch:
            patch.delitem(sent_by_proxy, header)
            assert check("proxy").startswith(f"FAIL The proxy does not pass on {header}.")
    stranger = client.get("/healthz/proxy", headers={"X-Doctor": "a guess"})
    assert (stranger.status_code, stranger.json()) == (403, {"doctor": False})


def test_what_is_wrong_beyond_the_settings_is_found(steam):
    steam.fail("CheckAppOwnership", status=403)
    assert re.match("FAIL .*403. Set STEAM_PUBLISHER_KEY", check("publisher key"))
    with clock.at(clock.now() + timedelta(minutes=10)):
        assert re.match(r"FAIL No sweep has run for 6\d\d s. Run", check("beat"))
        assert re.match(r"FAIL It is \d+ s off .* NTP", check("clock"))
    with clock.at(clock.now() - timedelta(minutes=10)):
        assert check("clock").startswith("FAIL")
    ItemDef.objects.update(tradable=False)
    assert check("catalog").startswith("warn No item is tradable")
    DemoMark.objects.create()
    assert check("database").startswith("FAIL It holds the demo")

    record = MigrationRecorder.Migration.objects.get(app="sessions")
    record.delete()
    try:
        assert check("database").endswith("Run `tradepost migrate`.")
    finally:
        record.save()


def test_serve_warns_at_once_of_settings_and_later_of_the_rest(settings, monkeypatch, caplog):
    settings.INVENTORY_API_KEY, settings.REDIS_URL = [], "unix:///nowhere"
    timers = []
    monkeypatch.setattr(checkup.threading.Timer, "start", lambda timer: timers.append(timer))

    def warned_of():
        return [each.args[0] for each in caplog.records if each.levelno == logging.WARNING]

    checkup.warn_while_serving()
    assert warned_of() == ["Database", "Keys"]
    timers[0].function(*timers[0].args)
    assert warned_of() == ["Database", "Keys", "Broker", "Beat"]


def test_every_key_in_the_docs_is_known_as_copied():
    pages = FILES_DIR / "README.md", *(FILES_DIR / "docs").glob("*.md")
    setting = r"(?:SECRET_KEY|SERVER_KEY|API_KEY|METRICS_TOKEN)=([^\s$`,]+)"
    printed = {key for page in pages for key in re.findall(setting, page.read_text())}
    assert "choose-a-key" in printed and printed <= keys.FROM_THE_DOCS

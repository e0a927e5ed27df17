import json
import logging
from ipaddress import ip_network

import pytest
from prometheus_client.parser import text_string_to_metric_families

from economy.ledger import audit
from marketplace.operations.logs import JsonFormatter
from offers import sweeps
from tests.support import damage, make

FORWARDED = {
    "X-Forwarded-For": "198.51.100.1, 203.0.113.7, 10.0.0.2",
    "X-Forwarded-Proto": "https",
    "X-Request-ID": "from-the-proxy",
}


def test_proxy_headers_are_ignored_unless_configured(client):
    response = client.get("/healthz", headers=FORWARDED)

    request = response.wsgi_request
    assert (request.META["REMOTE_ADDR"], request.scheme) == ("127.0.0.1", "http")
    assert response["X-Request-ID"] != "from-the-proxy"


def test_behind_a_trusted_proxy_the_client_is_the_last_stranger(client, settings):
    settings.TRUSTED_PROXIES = [ip_network("127.0.0.1"), ip_network("10.0.0.0/8")]

    response = client.get("/healthz", headers=FORWARDED)

    request = response.wsgi_request
    assert (request.META["REMOTE_ADDR"], request.scheme) == ("203.0.113.7", "https")
    assert response["X-Request-ID"] == "from-the-proxy"


def test_a_request_is_logged_as_json_with_its_id_and_without_its_query(client, caplog):
    caplog.handler.setFormatter(JsonFormatter())
    with caplog.at_level(logging.INFO, "tradepost.requests"):
        response = client.get("/healthz?key=hunter2")

    entry = json.loads(caplog.text)
    assert (entry["path"], entry["status"]) == ("/healthz", 200)
    assert entry["request_id"] == response["X-Request-ID"]
    assert "hunter2" not in caplog.text


def test_only_pages_are_redirected_to_https(client, settings):
    settings.SECURE_SSL_REDIRECT = True

    assert client.get("/").status_code == 301
    for route in "/healthz", "/assetapi/GetContexts/v0001", "/offers/my", "/user/balance/":
        assert client.get(route).status_code not in (301, 302)


def test_health_tells_of_a_dead_broker_and_still_says_200(client, settings, tmp_path):
    assert client.get("/healthz").json() == {"database": "ok", "broker": "ok", "last_sweep": None}
    settings.REDIS_URL = f"unix://{tmp_path}/nothing"
    sweeps.sweep()

    response = client.get("/healthz")

    assert (response.status_code, response.json()["broker"]) == (200, "down")
    assert response.json()["last_sweep"]["seconds_ago"] < 60


@pytest.mark.parametrize(("accepted", "sent"), [([], ""), ([], "Bearer "), (["a"], "Bearer b")])
def test_metrics_need_the_token(client, settings, accepted, sent):
    settings.METRICS_TOKEN = accepted
    assert client.get("/metrics", headers={"Authorization": sent}).status_code == 401


@pytest.mark.damages_the_books
def test_metrics_give_sweep_lag_and_the_audit_result(client, settings):
    def scrape():
        text = client.get("/metrics", headers={"Authorization": "Bearer t"}).text
        families = text_string_to_metric_families(text)
        return {sample.name: sample.value for family in families for sample in family.samples}

    settings.METRICS_TOKEN = ["t"]
    assert scrape()["tradepost_sweep_lag_seconds"] == float("inf")
    make.money(make.ALICE, 5)
    damage.behind_the_triggers("UPDATE ledger_balance SET available = 6")
    sweeps.sweep()
    audit.run_audit()

    figures = scrape()

    assert figures["tradepost_sweep_lag_seconds"] < 60
    assert figures["tradepost_audit_differences"] == 1
    assert figures["tradepost_request_seconds_count"] > 0

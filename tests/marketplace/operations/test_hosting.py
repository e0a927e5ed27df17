"""The addresses, roles and folders that studios' hosts give us."""

import runpy
from ipaddress import ip_network
from pathlib import Path

import kombu
import pytest
import redis
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from marketplace import environment
from marketplace.environment import CannotStart
from marketplace.local import serving
from marketplace.local.postgres import EmbeddedPostgres
from marketplace.operations import upgrades
from tests.support.processes import Installation, create_database, free_port
from tests.support.servers import certificates, programs


@pytest.fixture
def read_settings(monkeypatch):
    def read(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(str(environment.PACKAGE_DIR / "settings" / "servers.py"))

    return read


@pytest.mark.parametrize(
    ("url", "hosts", "ports", "wanted"),
    [
        ("postgres://a:1,b:2/db", "a,b", "1,2", "read-write"),
        ("postgres://me:pass,word@a,b:2/db", "a,b", ",2", "read-write"),
        ("postgresql://[::1]:1,%2Fsockets/db", "::1,/sockets", "1,", "read-write"),
        ("postgres://a,b/db?target_session_attrs=primary", "a,b", ",", "primary"),
        ("postgres://me:pass,word@a:1/db", "a", "1", None),
    ],
)
def test_a_database_url_may_name_several_servers(read_settings, url, hosts, ports, wanted):
    database = read_settings(DATABASE_URL=url)["DATABASES"]["default"]

    assert (database["HOST"], str(database["PORT"]), database["NAME"]) == (hosts, ports, "db")
    assert database["PASSWORD"] == ("pass,word" if "pass" in url else "")
    assert database["OPTIONS"].get("target_session_attrs") == wanted


@pytest.mark.parametrize(
    ("name", "url"), [("DATABASE_URL", "postgres://a:1,b:x/db"), ("REDIS_URL", "redis://a:1,b:2")]
)
def test_a_bad_list_of_servers_is_refused_by_name(read_settings, name, url):
    with pytest.raises(CannotStart, match=name):
        read_settings(**{name: url})


def test_celery_checks_the_certificate_of_redis(read_settings, workspace):
    port, folder = free_port(), programs.make_folder(workspace / "redis")
    certificate, key = certificates.for_localhost(folder)
    options = "--port", 0, "--bind", "127.0.0.1", "--save", "", "--tls-auth-clients", "no"
    tls = "--tls-port", port, "--tls-cert-file", certificate, "--tls-key-file", key

    def connect(url):
        with kombu.Connection(read_settings(REDIS_URL=url)["REDIS_URL"]) as broker:
            return broker.channel().client.ping()

    with programs.listening(port, "redis-server", *options, *tls, log=workspace / "log"):
        assert connect(f"rediss://localhost:{port}?ssl_ca_certs={certificate}")
        assert connect(f"rediss://localhost:{port}?ssl_cert_reqs=none")
        with pytest.raises(redis.ConnectionError, match="CERTIFICATE_VERIFY_FAILED"):
            connect(f"rediss://localhost:{port}/0")
        with pytest.raises(redis.ConnectionError, match="mismatch"):
            connect(f"rediss://127.0.0.1:{port}?ssl_ca_certs={certificate}")


def test_a_proxy_is_known_by_its_ipv4_address_on_an_ipv6_socket(client, settings):
    settings.TRUSTED_PROXIES = [ip_network("10.0.0.0/8")]
    forwarded = {"X-Forwarded-For": "::ffff:203.0.113.7, ::ffff:10.0.0.2"}

    for caller, expected in ("::ffff:10.0.0.5", "203.0.113.7"), ("::ffff:11.0.0.5", "11.0.0.5"):
        response = client.get("/healthz", headers=forwarded, REMOTE_ADDR=caller)
        assert response.wsgi_request.META["REMOTE_ADDR"] == expected


def test_a_wrong_host_header_sends_the_operator_to_the_proxy_and_site_url(client, caplog):
    assert client.get("/", headers={"Host": "upstream"}).status_code == 400

    assert "'upstream'" in caplog.text and "SITE_URL" in caplog.text
    assert "proxy_set_header Host" in caplog.text and "ALLOWED_HOSTS" not in caplog.text


def test_workers_may_share_a_host_but_not_a_port_or_the_embedded_broker(settings):
    settings.OUTSIDE_REDIS_URL = settings.REDIS_URL
    with serving._own_name(1, ["worker"]) as first, serving._own_name(1, ["worker"]) as second:
        assert first != second
    with serving._own_name(1, ["worker"]) as next_one:
        assert next_one == first  # so it finds what the first left running

    for outside_url, part in (settings.REDIS_URL, "web"), ("", "worker"):
        settings.OUTSIDE_REDIS_URL = outside_url
        with serving._own_name(1, [part]), pytest.raises(CannotStart, match="already running"):
            serving._own_name(1, [part]).__enter__()


def test_an_unwritable_home_gets_one_line(workspace, settings):
    node = Installation(workspace / "data", HOME="/dev/null", SECRET_KEY="set")
    done = node.command("audit_ledger", check=False, TRADEPOST_DATA_DIR="~/data")
    [line] = done.stderr.splitlines()
    assert "/dev/null/data" in line and "set TRADEPOST_DATA_DIR" in line

    settings.DATA_DIR = Path("/dev/null/data")  # as with outside servers
    with pytest.raises(CannotStart, match="set TRADEPOST_DATA_DIR"):
        serving.serve(host="127.0.0.1", parts=["worker"], prepare=print, announce=print)


def test_a_database_from_a_later_release_is_refused():
    later = MigrationRecorder.Migration.objects.create(app="ledger", name="9999_later")
    try:
        with pytest.raises(CannotStart, match=r"later release.*ledger\.9999_later.*restore"):
            upgrades.migrate()
    finally:
        later.delete()


def test_a_role_that_cannot_create_tables_gets_one_line(workspace, settings):
    url = create_database(EmbeddedPostgres(settings.DATA_DIR), "not_theirs")
    with connection.cursor() as cursor:
        cursor.execute("CREATE ROLE guest LOGIN")
    node = Installation(workspace / "data", DATABASE_URL=url.replace("//tradepost@", "//guest@"))

    [line] = node.command("audit_ledger", check=False).stderr.splitlines()

    assert "permission denied" in line and "the owner of the database" in line

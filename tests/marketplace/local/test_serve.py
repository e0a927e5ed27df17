"""Start-up and shutdown, with real processes."""

import signal
import socket

import httpx
import psutil
import pytest

from marketplace.local.postgres import EmbeddedPostgres
from tests.support import waiting
from tests.support.processes import Installation


def family_of(installation, supervisor):
    postmaster = EmbeddedPostgres(installation.data_dir).postmaster()
    return {postmaster, *psutil.Process(supervisor.pid).children(recursive=True)}


def still_running(processes):
    def is_running(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(is_running, processes))


def health(installation):
    return httpx.get(f"{installation.url}/healthz", trust_env=False, timeout=30).json()


def test_it_starts_again_after_kill_9_from_a_long_path_with_spaces(workspace, request):
    installation = Installation(workspace / ("a long name, with spaces " * 6))
    supervisor = installation.start()
    request.addfinalizer(lambda: supervisor.terminate())
    installation.command("credit", "--amount=7", "--reason=test", "1")
    second = installation.command("serve", check=False)
    assert "already running" in second.stderr
    first_family = family_of(installation, supervisor)

    EmbeddedPostgres(installation.data_dir).postmaster().kill()
    supervisor.kill()
    supervisor.wait()
    supervisor = installation.start()

    assert health(installation)["broker"] == "ok"
    assert still_running(first_family) == []
    script = "from economy.ledger import balances; print(balances.get_balance(1).available)"
    assert installation.command("shell", "--no-imports", "-c", script).stdout == "7\n"
    family = family_of(installation, supervisor)
    supervisor.send_signal(signal.SIGINT)
    assert supervisor.wait(60) == 0
    waiting.until(lambda: not still_running(family), timeout=5)


def test_a_taken_port_gets_one_line(installation):
    with socket.create_server(("127.0.0.1", installation.port)):
        done = installation.command("serve", check=False)

    assert done.returncode == 1
    assert done.stderr == (
        f"tradepost: Port {installation.port} on 127.0.0.1 cannot be used: Address already in use\n"
    )
    assert EmbeddedPostgres(installation.data_dir).postmaster() is None


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("MARKET_FEE_BPS", "10001"),
        ("OFFER_TTL_SECONDS", "a day"),
        ("API_RATE_LIMIT", "fast"),
        ("SITE_URL", "example.com"),
        ("REDIS_URL", "http://127.0.0.1"),
        ("DATABASE_URL", "sqlite:///db"),
        ("DATABASE_URL", "postgres://me:hunter2@%2Fnowhere/db"),
        ("TRUSTED_PROXIES", "nginx"),
        ("TRADEPOST_DATA_DIR", "/dev/null/data"),
    ],
)
def test_a_bad_setting_gets_one_line_that_names_it(workspace, name, value):
    done = Installation(workspace / "data").command("serve", check=False, **{name: value})

    [line] = done.stderr.splitlines()
    assert done.returncode == 1
    assert name in line
    assert "hunter2" not in line


def test_an_https_site_passes_the_deployment_checks(workspace):
    installation = Installation(workspace / "data")
    arguments = "check", "--deploy", "--fail-level=WARNING"
    done = installation.command(*arguments, SITE_URL="https://trade.example.com")

    assert done.stdout.startswith("System check identified no issues")

"""`sys.audit` announces an event without doing it, so no connection is aimed anywhere."""

import socket
import subprocess
import sys

import pytest

from economy.steam import transport, users
from tests.support.loopback_only import sitecustomize as guard
from tests.support.make import ALICE


def announcements(host):
    sends = [(f"socket.{verb}", None, (host, 443)) for verb in ("connect", "sendto", "sendmsg")]
    return [*sends, ("socket.getaddrinfo", host, 443), ("socket.gethostbyname", host)]


@pytest.mark.parametrize(
    "host", ["steam.invalid", b"steam.invalid", "127.0.0.1.invalid", "192.0.2.1", "2001:db8::1"]
)
def test_an_outside_host_is_refused(host):
    for announcement in announcements(host):
        # An xdist worker has the guard twice: by this import, and as its own `sitecustomize`.
        with pytest.raises(BaseException, match="A test may not contact"):
            sys.audit(*announcement)


def test_the_real_client_is_stopped_before_it_reaches_a_refused_host(steam, monkeypatch):
    transport._client.cache_clear()  # or it would reuse a connection
    with monkeypatch.context() as patch, pytest.raises(guard.OutsideHost):
        patch.setattr(guard, "is_local", lambda host: False)
        users.owns_app(steamid=ALICE, appid=480)
    assert steam.calls("CheckAppOwnership") == []


def test_a_bare_socket_is_watched_too(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as listener, socket.socket() as caller:
        with monkeypatch.context() as patch, pytest.raises(guard.OutsideHost):
            patch.setattr(guard, "is_local", lambda host: False)
            caller.connect(listener.getsockname())
        caller.connect(listener.getsockname())


def test_a_process_that_a_test_starts_is_guarded():
    script = "import sys; sys.audit('socket.gethostbyname', 'steam.invalid')"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "OutsideHost: A test may not contact steam.invalid" in done.stderr

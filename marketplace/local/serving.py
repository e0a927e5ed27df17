"""Runs web, worker and beat, and the embedded servers that they need, until told to stop."""

import fcntl
import http.client
import logging
import os
import shutil
import signal
import socket
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from django.conf import settings

from marketplace import environment
from marketplace.environment import CannotStart
from marketplace.local import folders, roles, valkey
from marketplace.local.postgres import EmbeddedPostgres
from marketplace.local.supervisor import Supervisor

READY_TIMEOUT_SECONDS = 90
WATCH_SECONDS = 0.25
MOST_ALIKE = 256

logger = logging.getLogger(__name__)


class Stop(BaseException):
    """SIGTERM, SIGHUP or Ctrl-C."""


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    """The first signal unwinds the stack, which stops what was started. Later ones are ignored."""
    signals = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

    def stop(*_: object) -> None:
        for each in signals:
            signal.signal(each, signal.SIG_IGN)
        raise Stop

    for each in signals:
        if each != signal.SIGHUP or signal.getsignal(each) != signal.SIG_IGN:  # as under nohup
            signal.signal(each, stop)
    with suppress(Stop):
        yield


def serve(
    *, host: str, parts: Sequence[str], prepare: Callable[[], None], announce: Callable[[], None]
) -> None:
    port: int = settings.PORT
    commands = {role: roles.command_for(role, host=host, port=port) for role in parts}
    environment.require_writable(settings.DATA_DIR)
    with _own_name(port, parts) as name, ExitStack() as stack:
        supervisor = Supervisor(settings.DATA_DIR / f"{name}.json")
        supervisor.end_leftovers()
        if "web" in parts:
            _require_free(host, port)
        prepare()
        _make_importable()
        _share_metrics(settings.DATA_DIR / f"{name}.metrics")
        if not settings.OUTSIDE_REDIS_URL:
            stack.callback(shutil.rmtree, valkey.socket_path(settings.DATA_DIR).parent, True)
            stack.callback(supervisor.stop)
            supervisor.start("broker", valkey.prepare_command(settings.DATA_DIR))
        stack.callback(supervisor.stop, parts)
        for role, command in commands.items():
            supervisor.start(role, command)
        if "web" in parts:
            _wait_until_serving(supervisor, host, port)
        announce()
        _watch(supervisor)


@contextmanager
def _own_name(port: int, parts: Sequence[str]) -> Iterator[str]:
    """What this `serve` calls its files in the data folder, which others may share."""
    # The embedded Valkey has one owner, and so has a port. Workers may be many.
    first = f"serve-{port}-{'-'.join(parts)}" if settings.OUTSIDE_REDIS_URL else "serve"
    most = MOST_ALIKE if settings.OUTSIDE_REDIS_URL and "web" not in parts else 1
    for name in first, *(f"{first}-{number}" for number in range(2, most + 1)):
        lock = folders.locked(settings.DATA_DIR / f"{name}.lock", fcntl.LOCK_EX | fcntl.LOCK_NB)
        with ExitStack() as stack:
            try:
                stack.enter_context(lock)
            except BlockingIOError:
                continue
            yield name
            return
    raise CannotStart(
        f"Tradepost is already running from {settings.DATA_DIR}; stop it, or give this one "
        "another port and TRADEPOST_DATA_DIR"
    )


def _require_free(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    # Leftovers that were just killed take a moment to let go of the port.
    for attempts_left in reversed(range(10)):
        try:
            socket.create_server((host, port), family=family).close()
        except OSError as error:
            if not attempts_left:
                cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error
                raise CannotStart(f"Port {port} on {host} cannot be used: {cause}") from None
            time.sleep(0.05)
        else:
            return


def _make_importable() -> None:
    """A checkout is not installed, and `serve` may have been started from any folder."""
    if environment.IS_CHECKOUT:
        paths = [str(environment.FILES_DIR), os.environ.get("PYTHONPATH", "")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))


def _share_metrics(folder: Path) -> None:
    """Web workers count in files there, so that any of them can report for all."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    os.environ["PROMETHEUS_MULTIPROC_DIR"] = str(folder)


def _wait_until_serving(supervisor: Supervisor, host: str, port: int) -> None:
    address = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    deadline = time.monotonic() + READY_TIMEOUT_SECONDS
    while time.monotonic() < deadline:
        if dead := supervisor.find_dead():
            raise CannotStart(f"The {dead[0]} stopped as it started")
        probe = http.client.HTTPConnection(address, port, timeout=READY_TIMEOUT_SECONDS)
        with suppress(OSError, http.client.HTTPException), closing(probe):
            probe.request("GET", "/healthz", headers={"Host": "127.0.0.1"})
            if probe.getresponse().status == 200:
                return
        time.sleep(0.05)
    raise CannotStart(f"The web server did not answer within {READY_TIMEOUT_SECONDS} seconds")


def _watch(supervisor: Supervisor) -> None:
    database = None if settings.DATABASE_URL else EmbeddedPostgres(settings.DATA_DIR)
    while True:
        time.sleep(WATCH_SECONDS)
        supervisor.restart_dead()
        if database is not None and database.postmaster() is None:
            logger.warning("The database stopped; restarting it")
            database.ensure_running()

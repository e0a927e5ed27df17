"""The programs that a studio's hosts run, from the system's packages. `.ci/run` installs them."""

import os
import pwd
import shutil
import socket
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.support import waiting


def find(name):
    """Skips the test where the program is missing, unless CI has asked for it."""
    versions = sorted(Path("/usr/lib/postgresql").glob("*/bin"))
    folders = [*map(str, versions), os.environ["PATH"], "/usr/sbin"]
    if found := shutil.which(name, path=os.pathsep.join(folders)):
        return found
    stop = pytest.fail if os.environ.get("TRADEPOST_REQUIRE_SERVERS") else pytest.skip
    return stop(f"{name} is not installed")


def as_ordinary_user():
    """Arguments for `subprocess`: PostgreSQL and PgBouncer refuse to run as root."""
    if os.getuid():
        return {"cwd": "/"}
    user = pwd.getpwnam("nobody")
    return {"cwd": "/", "user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}


def make_folder(folder):
    """One that the ordinary user owns."""
    folder.mkdir(mode=0o700, parents=True)
    if owner := as_ordinary_user().get("user"):
        folder.parent.chmod(0o711)
        os.chown(folder, owner, -1)
    return folder


def run(name, *arguments):
    command = [find(name), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, **as_ordinary_user())
    assert done.returncode == 0, done.stderr
    return done.stdout


@contextmanager
def listening(port, name, *arguments, log, may_be_root=False):
    """Give the process once it accepts connections."""
    user = {} if may_be_root else as_ordinary_user()
    command = [find(name), *map(str, arguments)]
    with log.open("a") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output, **user)
    try:
        waiting.until(lambda: process.poll() is not None or _accepts(port))
        assert process.poll() is None, log.read_text()
        yield process
    finally:
        process.terminate()
        process.wait(60)


def _accepts(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False

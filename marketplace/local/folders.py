"""Where the embedded servers keep their sockets, and the locks that share them."""

import fcntl
import hashlib
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from marketplace.environment import CannotStart


def socket_dir(data_dir: Path, server: str) -> Path:
    """A socket's path is limited to about 100 bytes, so it cannot sit in the data folder."""
    name = hashlib.sha256(os.fsencode(data_dir)).hexdigest()[:16]
    return Path("/tmp") / f"tradepost-{os.getuid()}-{name}-{server}"


def make_private(folder: Path, *, uid: int, gid: int) -> None:
    """Only its owner can enter the folder, which is all that guards a socket in it."""
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid not in (uid, os.getuid()):
        raise CannotStart(f"{folder} belongs to another user; run as that user, or remove it")
    os.chown(folder, uid, gid)
    folder.chmod(0o700)


@contextmanager
def locked(path: Path, mode: int = fcntl.LOCK_EX) -> Iterator[IO[str]]:
    """The kernel drops the lock when its holder dies, so `kill -9` leaves nothing stale."""
    with path.open("a") as file:
        fcntl.flock(file, mode)
        yield file

"""A small disk in memory that a test can fill. It needs no root, and no real disk is touched."""

import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.servers import programs

ROOMY = "50%"  # of the memory; only what is written takes any
SLACK_BYTES = 128 * 2**20  # for what is written while the disk shrinks


class Disk:
    """A shell holds it in a mount namespace of its own, so it is gone when the shell ends."""

    def __init__(self, shell, mount_point):
        self._shell, self._mount_point = shell, mount_point
        self.folder = Path(f"/proc/{shell.pid}/root{mount_point}")

    @contextmanager
    def full(self):
        self._resize(shutil.disk_usage(self.folder).used + SLACK_BYTES)
        self.top_up()
        try:
            yield
        finally:
            self.run(f"rm '{self._mount_point}/ballast'")
            self._resize(ROOMY)

    def top_up(self):
        """Take what room there is, as when others have deleted files."""
        self.run(f"! cat /dev/zero >> '{self._mount_point}/ballast' 2> /dev/null")

    def run(self, command):
        print(f"{command}; echo $?", file=self._shell.stdin, flush=True)
        assert self._shell.stdout.readline() == "0\n", f"{command} failed"

    def _resize(self, size):
        self.run(f"mount --options-mode=ignore -o remount,size={size} '{self._mount_point}'")


@contextmanager
def in_memory(mount_point):
    """Only the ordinary user can write to it."""
    unshare = [programs.find("unshare"), "--user", "--map-root-user", "--mount"]
    options = {"text": True, **programs.as_ordinary_user()}
    trial = subprocess.run([*unshare, "true"], capture_output=True, **options)
    if trial.returncode:
        pytest.skip(f"A disk to fill needs user namespaces: {trial.stderr}")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*unshare, "sh"], **pipes, **options) as shell:
        disk = Disk(shell, programs.make_folder(mount_point))
        disk.run(f"mount -t tmpfs -o size={ROOMY},mode=700 tmpfs '{mount_point}'")
        yield disk

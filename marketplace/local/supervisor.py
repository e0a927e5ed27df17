"""Starts processes, restarts those that die, and leaves none behind."""

import ctypes
import json
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

import psutil

STOP_TIMEOUT_SECONDS = 8
_PR_SET_PDEATHSIG = 1

logger = logging.getLogger(__name__)


class Supervisor:
    """Each child leads a process group, so that its own children can be ended with it."""

    def __init__(self, record: Path) -> None:
        self._record = record
        self._children: dict[str, subprocess.Popen[bytes]] = {}
        self._commands: dict[str, list[str]] = {}

    def start(self, name: str, command: list[str]) -> None:
        self._commands[name] = command
        self._children[name] = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            start_new_session=True,
            preexec_fn=_stop_with_parent,
        )
        groups = {name: _identify(child.pid) for name, child in self._children.items()}
        draft = self._record.with_suffix(".new")
        draft.write_text(json.dumps(groups))
        draft.replace(self._record)

    def find_dead(self) -> list[str]:
        return [name for name, child in self._children.items() if child.poll() is not None]

    def restart_dead(self) -> None:
        for name in self.find_dead():
            child = self._children[name]
            logger.warning("The %s stopped with status %s; restarting it", name, child.returncode)
            _kill_group(child.pid)
            self.start(name, self._commands[name])

    def stop(self, names: Iterable[str] | None = None) -> None:
        wanted = set(self._children if names is None else names) & set(self._children)
        children = [self._children.pop(name) for name in wanted]
        for child in children:
            child.terminate()
        deadline = time.monotonic() + STOP_TIMEOUT_SECONDS
        for child in children:
            with suppress(subprocess.TimeoutExpired):
                child.wait(max(0, deadline - time.monotonic()))
            _kill_group(child.pid)
            child.wait()
        if not self._children:
            self._record.unlink(missing_ok=True)

    def end_leftovers(self) -> None:
        """End what an earlier supervisor left running when it was killed."""
        with suppress(FileNotFoundError, ValueError):
            for group in json.loads(self._record.read_text()).values():
                if _is_same_group(group):
                    _kill_group(int(group["pid"]))


def _identify(pid: int) -> dict[str, float]:
    booted_at = psutil.boot_time()
    started_after = psutil.Process(pid).create_time() - booted_at if psutil.pid_exists(pid) else 0
    return {"pid": pid, "booted_at": booted_at, "started_after": started_after}


def _is_same_group(recorded: Mapping[str, float]) -> bool:
    """A pid may have been given to a stranger since. It is never reused while its group lives."""
    try:
        now = _identify(int(recorded["pid"]))
    except psutil.Error:
        return False
    if abs(now["booted_at"] - recorded["booted_at"]) > 5:
        return False
    return now["started_after"] == 0 or abs(now["started_after"] - recorded["started_after"]) < 1


def _kill_group(pid: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)


def _stop_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)

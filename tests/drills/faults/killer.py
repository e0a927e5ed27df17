"""Sends SIGKILL to parts of one `serve`, and to nothing that it did not start."""

import random
from contextlib import suppress

import psutil

from tests.support import waiting

VICTIMS = ("web worker", "PostgreSQL", "Celery worker", "Valkey", "Celery beat")


def kill_with_children(process):
    """PostgreSQL's backends go with it, in the middle of whatever they were writing."""
    parent = psutil.Process(process.pid)
    parent.suspend()  # or it could start another child meanwhile
    for each in [*parent.children(), parent]:
        with suppress(psutil.NoSuchProcess):
            each.kill()


class Killer:
    def __init__(self, supervisor_pid):
        self._supervisor = psutil.Process(supervisor_pid)

    def kill(self, victim):
        """Return once it has been started again."""
        running = self.find(victim)
        kill_with_children(random.choice(running))
        waiting.until(lambda: set(self._look_for(victim)) - set(running), pause=0.1)

    def find(self, victim):
        return waiting.until(lambda: self._look_for(victim))

    def _look_for(self, victim):
        for child in self._supervisor.children():
            with suppress(psutil.Error):
                if _part_run_by(child.cmdline()) != victim:
                    continue
                if victim != "web worker":
                    return [child]
                return [each for each in child.children() if _is_web_worker(each)]
        return []


def _part_run_by(command):
    words = " ".join(command)
    signs = {
        "granian": "web worker",
        "bin/postgres": "PostgreSQL",
        "valkey-server": "Valkey",
        "--quiet worker": "Celery worker",
        "--quiet beat": "Celery beat",
    }
    return next((part for sign, part in signs.items() if sign in words), None)


def _is_web_worker(process):
    return "resource_tracker" not in " ".join(process.cmdline())

"""`/healthz`. It asks on a connection of its own, so busy or stuck requests cannot delay it."""

import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from django import db
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from economy.base import broker, clock, connections
from offers import sweeps

ANSWER_SECONDS = 4

State = dict[str, Any]


class _Probe:
    """Asks the database in a thread, once for all who want to know meanwhile."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._asked: Future[State] | None = None
        self._thread: threading.Thread | None = None

    def ask(self) -> Future[State]:
        with self._changed:
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._run, name="healthz", daemon=True)
                self._thread.start()
            if self._asked is None:
                self._asked = Future()
                self._changed.notify()
            return self._asked

    def _run(self) -> None:
        while True:
            with self._changed:
                asked = self._changed.wait_for(lambda: self._asked)
            state = _read_database()
            with self._changed:
                self._asked = None
            if asked:
                asked.set_result(state)


_probe = _Probe()


@never_cache
def report(request: HttpRequest) -> JsonResponse:
    """200 while requests can be served, which takes the database but not the broker."""
    deadline = time.monotonic() + ANSWER_SECONDS
    asked = _probe.ask()
    state = {"database": "down", "broker": "ok" if broker.is_up() else "down", "last_sweep": None}
    with suppress(TimeoutError):
        state |= asked.result(deadline - time.monotonic())
    return JsonResponse(state, status=200 if state["database"] == "ok" else 503)


def _read_database() -> State:
    try:
        connections.drop_if_ended()
        with db.connection.cursor() as cursor:
            cursor.execute("SHOW transaction_read_only")
            is_read_only = cursor.fetchone() == ("on",)
        sweep = sweeps.last_sweep()
    except db.Error:
        db.connection.close()
        return {"database": "down"}
    state: State = {"database": "read-only" if is_read_only else "ok"}
    if is_read_only:
        db.connection.close()  # the next one may find the primary
    if sweep:
        age = clock.now() - sweep.finished_at
        state["last_sweep"] = {"at": sweep.finished_at, "seconds_ago": int(age.total_seconds())}
    return state

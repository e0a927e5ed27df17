"""Real threads, each with a connection of its own."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from django.db import connection

from economy.base.errors import Refusal


def race(*calls):
    """Start the calls together. Give each one's result, or the refusal that it raised."""
    start = threading.Barrier(len(calls))

    def run(call):
        try:
            connection.ensure_connection()
            start.wait()
            return call()
        except Refusal as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def winners(results):
    return [result for result in results if not isinstance(result, Refusal)]


def meet_before(monkeypatch, owner, name, *, parties=2, patience=0.5):
    """Hold each caller of `owner.name` until the others arrive, or a lock has kept them out."""
    meeting, original = threading.Barrier(parties), getattr(owner, name)

    def held(*args, **kwargs):
        with suppress(threading.BrokenBarrierError):
            meeting.wait(patience)
        return original(*args, **kwargs)

    monkeypatch.setattr(owner, name, held)

"""What the callers asked for and were told. It is all that the verdict trusts."""

import random
import threading
import time
from collections import Counter
from dataclasses import dataclass, field
from itertools import cycle

import httpx

from tests.support.doors import Doors

PATIENCE_SECONDS = 300


class Stopped(Exception):
    """A story cannot go on, since one of its operations was refused or never answered."""


class TurnedAway(Stopped):
    """Its caller was told that the server was too busy to do it, and gave up."""


class _Busy(httpx.HTTPError):
    pass


@dataclass
class Operation:
    """`trace` is the row that it leaves; `changes` maps (player, what) to a gain or a loss."""

    trace: tuple
    changes: dict = field(default_factory=dict)
    further_traces: tuple = ()  # that are there exactly when the first is
    may_be_refused: bool = False  # since it races rivals for one unit
    outcome: str = "unanswered"


class Journal:
    def __init__(self, urls):
        self.operations = []
        self.findings = []
        self.counts, self.successes = Counter(), Counter()
        cookies = httpx.Cookies().jar
        options = {"timeout": 30, "trust_env": False, "cookies": cookies}
        options["event_hooks"] = {"response": [_raise_if_undecided]}
        self._nodes = [Doors(httpx.Client(base_url=url, **options)) for url in urls]
        self._turns = cycle(self._nodes)
        self._lock = threading.Lock()

    def doors(self):
        """The nodes take turns, so requests that conflict are split between them."""
        with self._lock:
            return next(self._turns)

    def close(self):
        for node in self._nodes:
            node.client.close()

    def attempt(self, operation, send, *, insists=False):
        """Return the reply. With none, half of all callers give up; Steam never does."""
        self.operations.append(operation)
        try:
            reply = self.ask(send, insists=insists or random.random() < 0.5)
        except TurnedAway:
            operation.outcome = "refused as busy"
            raise
        operation.outcome = "done" if reply["success"] else "refused"
        if not reply["success"]:
            if not operation.may_be_refused:
                self.findings.append(f"{operation.trace} was refused: {reply}")
            raise Stopped
        return reply

    def attempt_in_vain(self, operation, send):
        """A rule forbids it."""
        self.operations.append(operation)
        reply = self.ask(send, insists=True)
        operation.outcome = "done" if reply["success"] else "refused"
        if reply["success"]:
            self.findings.append(f"{operation.trace} was allowed")
            raise Stopped

    def repeat(self, operation, send, first_reply):
        self.count("repeats")
        reply = self.ask(send, insists=True)
        if _essence(reply) != _essence(first_reply):
            self.findings.append(f"{operation.trace} gave {first_reply}, then {reply}")

    def ask(self, send, *, insists):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            reply = failure = None
            try:
                reply = send(self.doors())
            except httpx.HTTPError as error:
                failure = error
            if reply is not None and not _says_try_again(reply):
                return reply
            self.count("requests without an answer")
            time.sleep(0.2)
            if not insists:
                raise TurnedAway if isinstance(failure, _Busy) else Stopped
        raise TimeoutError(f"No answer in {PATIENCE_SECONDS} s; the last was {reply or failure!r}")

    def note_success(self, what):
        with self._lock:
            self.successes[what] += 1

    def count(self, what):
        with self._lock:
            self.counts[what] += 1


def _raise_if_undecided(response):
    """Steam gets these two with status 200."""
    code = response.headers.get("X-Error-Code")
    if code in ("busy", "order_pending"):
        response.read()
        raise _Busy(code) if code == "busy" else httpx.HTTPError(code)


def _says_try_again(reply):
    return isinstance(reply, dict) and reply.get("should_retry") == 1


def _essence(reply):
    """A game server's repeat shows the items as they are now, so only its success must match."""
    return reply["success"] if "items" in reply else reply

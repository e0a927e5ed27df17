"""Writes and prunes the log of Steam's calls."""

from datetime import timedelta
from itertools import islice

import orjson
from django.conf import settings
from django.db import connection

from economy.base import clock
from economy.base.errors import InvalidInput
from economy.base.parsing import make_storable
from economy.base.sql import Statement, to_json
from economy.callbacks.calls import Answer, Call, Method
from economy.callbacks.models import CallbackLog

MOST_PARAMETERS = 100
LONGEST_TEXT = 300
FLOOD_FAILURES_PER_MINUTE = 100
PRUNE_BATCH_SIZE = 5000
PRUNE_MOST_BATCHES = 1000

_INSERT = """INSERT INTO callbacks_callbacklog
                 (created_at, method, steamid, succeeded, outcome, error, parameters, answer)
             VALUES (%(now)s, %(method)s, %(steamid)s, %(succeeded)s, %(outcome)s, %(error)s,
                     %(parameters)s, %(answer)s)"""
_RECORD_WITH_CHANGE = Statement("log_call", _INSERT)
# A commit of nothing but a log row is not worth a wait for the disk.
_RECORD_ALONE = Statement(
    "log_call_alone", "SELECT set_config('synchronous_commit', 'off', true)", _INSERT
)


def record(method: Method, call: Call | None, answer: Answer) -> None:
    statement = _RECORD_WITH_CHANGE if connection.in_atomic_block else _RECORD_ALONE
    is_change = method.verb == "POST" and answer["success"]
    statement.queue(
        now=clock.now(),
        method=method.name,
        steamid=_steamid_in(call) if call else None,
        succeeded=answer["success"],
        outcome=answer.get("code", "ok"),
        error=make_storable(answer.get("error", "")),
        parameters=to_json(_without_key(call) if call else {}),
        answer=orjson.dumps(answer if is_change else {}, default=str).decode(),
    )


def is_flooded() -> bool:
    """While this holds, calls without the key go unlogged, so that they cannot fill the disk."""
    failures = CallbackLog.objects.filter(succeeded=False).order_by("-pk")
    times = failures.values_list("created_at", flat=True)
    oldest = times[FLOOD_FAILURES_PER_MINUTE - 1 : FLOOD_FAILURES_PER_MINUTE]
    return any(time > clock.now() - timedelta(minutes=1) for time in oldest)


def prune() -> int:
    """Delete what is past its retention, and return how much. Ids run in the order of time."""
    cutoff = clock.now() - timedelta(days=settings.CALLBACK_LOG_DAYS)
    oldest = CallbackLog.objects.order_by("pk").values("pk")[:PRUNE_BATCH_SIZE]
    total = 0
    for _ in range(PRUNE_MOST_BATCHES):
        deleted, _counts = CallbackLog.objects.filter(pk__in=oldest, created_at__lt=cutoff).delete()
        total += deleted
        if deleted < PRUNE_BATCH_SIZE:
            break
    return total


def _steamid_in(call: Call) -> int | None:
    name = "owner" if "owner" in call else "steamid"
    try:
        return call.steamid(name)
    except InvalidInput:
        return None


def _without_key(call: Call) -> dict[str, str]:
    key = call.values["key"]

    def loggable(value: object) -> str:
        text = "(a list or an object)" if isinstance(value, list | dict) else str(value)
        return make_storable(text.replace(key, "(key)")[:LONGEST_TEXT])

    sent = islice(call.values.items(), MOST_PARAMETERS)
    return {loggable(name): loggable(value) for name, value in sent if name != "key"}

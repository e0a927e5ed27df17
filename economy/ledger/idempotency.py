"""Once only: the answer to a keyed request is stored in the transaction of its change."""

from collections.abc import Callable
from typing import Any, NamedTuple

import orjson

from economy.base import clock, keys
from economy.base.errors import Refusal
from economy.base.sql import Statement, to_json
from economy.ledger import locks
from economy.ledger.actors import Door


class _Stored(NamedTuple):
    fingerprint: str
    answer: str


_FIND = Statement(
    "find_answer",
    "SELECT pg_advisory_xact_lock(2, hashtext(%(caller)s::text || %(key)s::text))",
    """SELECT fingerprint, answer FROM ledger_idempotencyrecord
       WHERE key = %(key)s AND caller = %(caller)s AND method = %(method)s AND door = %(door)s""",
    row=_Stored,
)
_STORE = Statement(
    "store_answer",
    """INSERT INTO ledger_idempotencyrecord
           (door, caller, method, key, fingerprint, answer, created_at)
       VALUES (%(door)s, %(caller)s, %(method)s, %(key)s, %(fingerprint)s, %(answer)s, %(now)s)""",
)


class KeyReused(Refusal):
    code = "idempotency_key_reused"
    message = "This idempotency key was already used for a different request"


class RequestKey(NamedTuple):
    door: Door
    caller: str
    method: str
    key: str  # indexed, so at most a few hundred bytes


class Outcome(NamedTuple):
    answer: Any
    replayed: bool


def once(key: RequestKey, request: Any, work: Callable[[], Any], *, strict: bool = True) -> Outcome:
    """Run `work` and store its JSON answer, or give the answer stored for this key.

    If `work` raises, nothing is stored and the key stays free. A key that comes back with a
    different `request` is refused, or with `strict` off is replayed all the same.
    """
    fingerprint = keys.digest(orjson.dumps(request, option=orjson.OPT_SORT_KEYS).decode())
    with locks.transaction():
        if stored := _FIND.first(**key._asdict()):
            if strict and stored.fingerprint != fingerprint:
                raise KeyReused
            return Outcome(orjson.loads(stored.answer), replayed=True)
        answer = work()
        _STORE.queue(
            **key._asdict(), fingerprint=fingerprint, answer=to_json(answer), now=clock.now()
        )
        return Outcome(answer, replayed=False)

"""Where an operation meets the pauses. PostgreSQL alone knows them, so every node agrees.

An operation shares a lock on its scope, and then looks for a pause. So once a pause is committed,
whatever did not see it is among the lock's holders, and `wait_until_clear` can wait for those.
Nobody takes the lock exclusively, so it blocks nothing and has no place in the lock order.
"""

import time
from collections.abc import Collection, Iterable

from django.db.models import Q, QuerySet
from django.utils.text import capfirst

from economy.base import lock_holders
from economy.base.errors import Refusal
from economy.base.sql import Statement, to_array
from economy.pauses.models import Pause, Scope

LONGEST_WAIT_SECONDS = 20
_POLL_SECONDS = 0.01
_LOCK_SPACE = 11
_LOCK_KEYS = {scope: key for key, scope in enumerate(Scope)}

# `refuse_as_paused` raises the error that `locks.transaction` turns into `Paused`.
_PASS = Statement(
    "pass_the_pauses",
    f"SELECT pg_advisory_xact_lock_shared({_LOCK_SPACE}, %(key)s)",
    """SELECT refuse_as_paused(format('%s is paused%s; try again later', %(name)s::text,
                                      CASE WHEN itemdef_id IS NOT NULL THEN ' for this item' END))
       FROM pauses_pause WHERE scope = %(scope)s AND resumed_at IS NULL
           AND (itemdef_id IS NULL OR itemdef_id = ANY ((SELECT %(items)s::bigint[])::bigint[]))""",
)
_IS_ANY_PAUSE = Statement(
    "is_any_pause", "SELECT EXISTS (SELECT FROM pauses_pause WHERE resumed_at IS NULL)", row=bool
)


class StillRunning(Refusal):
    code = "still_running"
    message = (
        "The pause is in force, but an operation that began before it has not ended, and may "
        "still go through. Pause again to wait for it"
    )


def require_unpaused(scope: Scope, itemdefids: Iterable[int] = ()) -> None:
    """Call it in the operation's transaction. It rides with the next statement, or the COMMIT.

    A pause aborts that whole transaction, and only the outermost `locks.transaction` raises
    `Paused`. So no code in between can take it for a final answer and store it.
    """
    name = capfirst(scope.label)
    _PASS.queue(scope=str(scope), key=_LOCK_KEYS[scope], name=name, items=to_array(itemdefids))


def in_force() -> QuerySet[Pause]:
    return Pause.objects.filter(resumed_at=None).select_related("itemdef").order_by("pk")


def is_anything_paused() -> bool:
    return _IS_ANY_PAUSE.one()


def is_paused(scope: Scope, itemdefids: Collection[int] = ()) -> bool:
    """For what a page says. An operation must call `require_unpaused`."""
    return in_force().filter(Q(itemdef=None) | Q(itemdef__in=itemdefids), scope=scope).exists()


def wait_until_clear(scopes: Iterable[Scope]) -> None:
    """Return when each operation that is now past the gate has committed or been undone."""
    keys = [_LOCK_KEYS[scope] for scope in scopes]
    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    running = lock_holders.of_advisory_locks(_LOCK_SPACE, keys)
    while running:
        if time.monotonic() > deadline:
            raise StillRunning
        time.sleep(_POLL_SECONDS)
        running &= lock_holders.of_advisory_locks(_LOCK_SPACE, keys)

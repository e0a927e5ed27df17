"""The one lock order. A transaction takes what it needs of these, top to bottom:

1. its idempotency key (`idempotency.once`);
2. order books, by itemdefid (`lock_books`);
3. players, by Steam id, all in one call (`lock_players`);
4. rows that no single player guards, by id: offers, and escrow's pool of a currency;
5. the debt limit of the agent who acts (`debt_limit.allowances`).

A player's lock guards all that the player holds, lists and bids, and what they sent to Steam's
escrow. Lock, then read, then decide; and make no network call before the transaction ends.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from django.db import OperationalError
from django.db.transaction import atomic, set_rollback
from psycopg2 import errorcodes

from economy.base import clock
from economy.base.errors import Busy, Paused, Refusal
from economy.base.sql import Statement, to_array
from economy.ledger import standings
from economy.ledger.standings import Standing

DISCOVERY_ATTEMPTS = 5
_WAIT_FAILURES = (
    errorcodes.LOCK_NOT_AVAILABLE,
    errorcodes.DEADLOCK_DETECTED,
    errorcodes.QUERY_CANCELED,
)

_LOCK_BOOKS = Statement(
    "lock_books",
    "SELECT pg_advisory_xact_lock(1, hashint8(id)) FROM unnest(%(itemdefids)s::bigint[]) AS id",
)
# A subquery hides the array's length, for which PostgreSQL would plan each call afresh.
_STEAMIDS = "(SELECT %(steamids)s::numeric[])::numeric[]"
_LOCK_PLAYERS = Statement(
    "lock_players",
    f"""SELECT coalesce(
            (SELECT true FROM players_player WHERE steamid = id FOR NO KEY UPDATE),
            add_locked_player(id, %(now)s)
        ) FROM unnest({_STEAMIDS}) AS id""",
)
JUST_LOCKED = "(SELECT current_setting('tradepost.just_locked')::numeric[])::numeric[]"
_STANDINGS = Statement(
    "standings",
    f"SELECT {standings.COLUMNS} FROM players_player AS player WHERE steamid = ANY ({_STEAMIDS})",
    row=Standing,
)


class LockMisuse(RuntimeError):
    """A bug in the caller, raised even when no other transaction is around to suffer from it."""


@dataclass
class _Held:
    books: set[int] = field(default_factory=set)
    players: set[int] = field(default_factory=set)
    after_refusal: list[Callable[[], object]] = field(default_factory=list)
    afterwards: list[Callable[[], object]] = field(default_factory=list)


_held: ContextVar[_Held | None] = ContextVar("held_locks", default=None)


@contextmanager
def transaction() -> Iterator[None]:
    """All or nothing; also a decorator. Nested, it is part of the outer one, not a savepoint."""
    if _held.get() is not None:
        with atomic(savepoint=False):
            yield
        return
    held = _Held()
    token = _held.set(held)
    try:
        with atomic():
            yield
    except Refusal:
        for save in held.after_refusal:
            save()
        raise
    except OperationalError as error:
        cause: Any = error.__cause__
        sqlstate = getattr(cause, "pgcode", None)
        if sqlstate == Paused.sqlstate:
            raise Paused(cause.diag.message_primary) from error
        if sqlstate in _WAIT_FAILURES:
            raise Busy from error
        raise
    finally:
        _held.reset(token)
    for work in held.afterwards:
        work()


def afterwards(work: Callable[[], object]) -> None:
    """For work that takes locks of its own: it runs now, or when this transaction has succeeded."""
    if held := _held.get():
        held.afterwards.append(work)
    else:
        work()


def after_refusal(save: Callable[[], object]) -> None:
    """Keep something that a refused transaction found out: `save` runs once it is undone."""
    _current().after_refusal.append(save)


@contextmanager
def savepoint() -> Iterator[None]:
    """Lets a transaction outlive a refusal. Undoing the block also frees the locks it took."""
    held = _current()
    before = set(held.books), set(held.players)
    try:
        with atomic():
            yield
    except BaseException:
        held.books, held.players = before
        raise


@contextmanager
def rehearsal() -> Iterator[None]:
    """A transaction that is always undone: a preview runs the very code that it previews."""
    if _held.get() is not None:
        raise LockMisuse("A rehearsal cannot be part of another transaction")
    with transaction():
        yield
        set_rollback(True)


def lock_books(itemdefids: Iterable[int]) -> None:
    """Needed to add to an order book, so that a listing and a bid always see each other."""
    held = _current()
    wanted = set(itemdefids)
    if wanted <= held.books:
        return
    if held.books or held.players:
        raise LockMisuse("Order books are locked in one call, before any player")
    _LOCK_BOOKS.run(itemdefids=sorted(wanted))
    held.books = wanted


def lock_players(*steamids: int) -> dict[int, Standing]:
    """Lock the players, creating those who are new. Asking again for held ones only rereads."""
    queue_player_locks(*steamids)
    return {each.steamid: each for each in _STANDINGS.run(steamids=to_array(steamids))}


def queue_player_locks(*steamids: int) -> None:
    """`lock_players` with no round trip of its own: the next statement waits for the locks."""
    note_locked(*steamids)
    _LOCK_PLAYERS.queue(steamids=to_array(sorted(set(steamids))), now=clock.now())


def locking_sql(steamids: str) -> str:
    """A statement's first part, which locks the players in the array that `steamids` selects.

    It saves a round trip to learn who they are. The next part must find them in `JUST_LOCKED`,
    since it may see a row that this one did not, and its caller then calls `note_locked`.
    """
    return f"""SELECT set_config('tradepost.just_locked', ARRAY(
        SELECT steamid FROM players_player WHERE steamid = ANY (({steamids})::numeric[])
        ORDER BY steamid FOR NO KEY UPDATE)::text, true)"""


def note_locked(*steamids: int) -> None:
    held = _current()
    if held.players and not held.players.issuperset(steamids):
        raise LockMisuse("Players are locked in one call")
    held.players.update(steamids)


def lock_player(steamid: int) -> Standing:
    return lock_players(steamid)[steamid]


def lock_discovered(find_players: Callable[[], Iterable[int]]) -> dict[int, Standing]:
    """Lock players who are known only by reading, such as the other side of an order book.

    `find_players` runs again under the locks. If it names someone new, they are all let go and
    taken afresh, since waiting for one more could break the order.
    """
    for _ in range(DISCOVERY_ATTEMPTS):
        found = set(find_players())
        try:
            with savepoint():
                locked = lock_players(*found)
                if not found.issuperset(find_players()):
                    raise Busy
        except Busy:
            continue
        return locked
    raise Busy


def require_locked(steamids: Iterable[int]) -> None:
    if missing := set(steamids) - _current().players:
        raise LockMisuse(f"Players {sorted(missing)} are not locked")


def _current() -> _Held:
    held = _held.get()
    if held is None:
        raise LockMisuse("Locks are taken inside locks.transaction()")
    return held

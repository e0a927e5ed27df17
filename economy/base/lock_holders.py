"""Which other transactions are under way, told by a lock that each keeps until it ends."""

from economy.base.sql import Statement

_OTHERS = """SELECT virtualtransaction FROM pg_locks
    WHERE database = (SELECT oid FROM pg_database WHERE datname = current_database())
        AND pid IS DISTINCT FROM pg_backend_pid()"""
_WRITING_TO = Statement(
    "transactions_writing_to",
    f"{_OTHERS} AND relation = to_regclass(%(table)s) AND mode = 'RowExclusiveLock'",
    row=str,
)
_HOLDING = Statement(
    "transactions_holding",
    f"""{_OTHERS} AND locktype = 'advisory' AND objsubid = 2
        AND classid = %(space)s AND objid = ANY (%(keys)s::oid[])""",
    row=str,
)


def writing_to(table: str) -> set[str]:
    """A transaction is among these from before it draws an id until its rows can be seen."""
    return set(_WRITING_TO.run(table=table))


def of_advisory_locks(space: int, keys: list[int]) -> set[str]:
    return set(_HOLDING.run(space=space, keys=keys))

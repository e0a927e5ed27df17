"""Runs the SQL that `pg_restore` prints.

`pg_restore` could load a backup itself, but only into a server as new as it is, and it would leave
its settings behind in a pooler's session.
"""

import re
from collections.abc import Iterator

from psycopg2 import extensions

_STARTS_ROWS = re.compile(rb"COPY .+ FROM stdin;\n")
_ENDS_ROWS = b"\\.\n"
# A setting that came with PostgreSQL 17, and commands that only psql knows.
_LEFT_OUT = re.compile(rb"SET transaction_timeout = 0;\n|\\(un)?restrict \w+\n")


def run(script: Iterator[bytes], cursor: extensions.cursor) -> None:
    """Call it in a transaction."""
    statements: list[bytes] = []
    for line in script:
        if _STARTS_ROWS.fullmatch(line):
            cursor.execute(b"".join([*statements, b"SELECT"]))
            statements.clear()
            cursor.copy_expert(line, _Rows(script))
        elif not _LEFT_OUT.fullmatch(line):
            statements.append(line)
    cursor.execute(b"".join([*statements, b"RESET ALL"]))


class _Rows:
    """One table's part of the script, as a file."""

    def __init__(self, script: Iterator[bytes]) -> None:
        self._lines = iter(lambda: next(script, _ENDS_ROWS), _ENDS_ROWS)

    def readline(self, size: int = -1, /) -> bytes:
        return next(self._lines, b"")

    def read(self, size: int = -1, /) -> bytes:
        rows = bytearray()
        while (size < 0 or len(rows) < size) and (line := self.readline()):
            rows += line
        return bytes(rows)

"""The whole state is in PostgreSQL, so a backup is one consistent dump, taken while trading."""

import os
import re
import shutil
import subprocess
import tempfile
from contextlib import closing, suppress
from pathlib import Path

import psycopg2
from django.conf import settings
from django.db import connection
from django.db.migrations import RunSQL
from django.db.migrations.loader import MigrationLoader
from psycopg2 import extensions

from economy.base.database import poolers
from economy.base.errors import Refusal
from marketplace.environment import CannotStart
from marketplace.local import postgres
from marketplace.operations import dump_scripts

_NEW_FUNCTION = re.compile(r"CREATE (?:OR REPLACE )?FUNCTION (\w+)")
_LIBPQ_VARIABLES = {
    "dbname": "PGDATABASE",
    "user": "PGUSER",
    "password": "PGPASSWORD",
    "host": "PGHOST",
    "port": "PGPORT",
    "sslmode": "PGSSLMODE",
    "sslrootcert": "PGSSLROOTCERT",
    "sslcert": "PGSSLCERT",
    "sslkey": "PGSSLKEY",
    "target_session_attrs": "PGTARGETSESSIONATTRS",
}


class BackupFailed(Refusal):
    code = "backup_failed"


def back_up(path: Path) -> None:
    """The file takes its name only when whole, and never replaces another."""
    if path.exists():
        raise BackupFailed(f"{path} already exists")
    if settings.DATABASE_URL and poolers.detect() == "transaction":
        # pg_dump would leave an empty search path in sessions that the site goes on to use.
        raise BackupFailed(
            "A backup cannot go through a pooler in transaction mode; for this command, "
            "set DATABASE_URL to PostgreSQL's own address"
        )
    draft = path.with_name(f"{path.name}.partial")
    try:
        draft.touch(mode=0o600)
        _dump(draft)
        draft.rename(path)
    except OSError as error:
        raise BackupFailed(f"{path} cannot be written: {error.strerror}") from None
    finally:
        if draft.exists():
            draft.unlink()


def restore(path: Path) -> None:
    """Replace the database's contents with the backup's, or change nothing.

    The caller has seen that it is empty.
    """
    path = path.resolve()
    command = [_reader_of(path), "--no-owner", "--no-privileges", "--file=-", str(path)]
    connection.close()  # it has statements prepared against the old tables
    plain = {"connection_factory": None, "cursor_factory": None}
    with (
        closing(psycopg2.connect(**connection.get_connection_params() | plain)) as database,
        tempfile.TemporaryFile() as complaints,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=complaints) as reader,
    ):
        try:
            _drop_own_objects(database.cursor())
            dump_scripts.run(iter(reader.stdout or ()), database.cursor())
            if reader.wait():
                complaints.seek(0)
                raise BackupFailed(f"{path} is damaged: {complaints.read().decode().strip()}")
            database.commit()
        except psycopg2.Error as error:
            cause = str(error).partition("\n")[0]
            raise BackupFailed(f"{path} could not be restored: {cause}") from None


def _reader_of(path: Path) -> str:
    """A `pg_restore` that is new enough for the file."""
    for program in _programs("pg_restore"):
        listed = subprocess.run([program, "--list", path], capture_output=True, text=True)
        if "TABLE DATA public ledger_posting" in listed.stdout:
            return program
    if "unsupported version" in listed.stderr:
        raise BackupFailed(
            f"{path} needs a newer pg_restore; install tradepost[embedded], or put the client "
            "of the PostgreSQL that made it on PATH"
        )
    raise BackupFailed(" ".join(listed.stderr.split()) or f"{path} is not a backup of Tradepost")


def _drop_own_objects(cursor: extensions.cursor) -> None:
    tables = [*connection.introspection.django_table_names(), "django_migrations"]
    cursor.execute(
        """SELECT oid::regprocedure::text FROM pg_proc
           WHERE proname ~ '^_?pgtrigger_' OR proname = ANY (%s)""",
        [_functions_of_migrations()],
    )
    functions = [name for (name,) in cursor.fetchall()]
    cursor.execute(f"DROP TABLE IF EXISTS {', '.join(tables)} CASCADE")
    if functions:
        cursor.execute(f"DROP FUNCTION {', '.join(functions)} CASCADE")


def _functions_of_migrations() -> list[str]:
    migrations = MigrationLoader(None).disk_migrations.values()
    scripts = (op.sql for each in migrations for op in each.operations if isinstance(op, RunSQL))
    return [name for sql in scripts for name in _NEW_FUNCTION.findall(str(sql))]


def _programs(name: str) -> list[str]:
    """The best first: an outside server is best matched by the tools installed for it."""
    found = [shutil.which(name)]
    with suppress(CannotStart):
        found.insert(1 if settings.DATABASE_URL else 0, str(postgres.binary(name)))
    if not any(found):
        raise BackupFailed(f"{name} is not on PATH; install PostgreSQL's client programs")
    return list(filter(None, found))


def _dump(path: Path) -> None:
    parameters = connection.get_connection_params()
    # In the environment, since anyone can read a command line.
    libpq = {to: str(parameters[key]) for key, to in _LIBPQ_VARIABLES.items() if key in parameters}
    done = subprocess.run(
        [_programs("pg_dump")[0], "--format=custom", f"--file={path}"],
        env=os.environ | libpq,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise BackupFailed(" ".join(done.stderr.split()))

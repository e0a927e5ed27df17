"""The whole state is in PostgreSQL, so a backup is one consistent dump, taken while trading."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.db.migrations import RunSQL
from django.db.migrations.loader import MigrationLoader

from economy.base.errors import Refusal
from marketplace.local import postgres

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
}


class BackupFailed(Refusal):
    code = "backup_failed"


def back_up(path: Path) -> None:
    """The file takes its name only when whole, and never replaces another."""
    if path.exists():
        raise BackupFailed(f"{path} already exists")
    draft = path.with_name(f"{path.name}.partial")
    try:
        draft.touch(mode=0o600)
        _run("pg_dump", "--format=custom", f"--file={draft}")
        draft.rename(path)
    except OSError as error:
        raise BackupFailed(f"{path} cannot be written: {error.strerror}") from None
    finally:
        if draft.exists():
            draft.unlink()


def restore(path: Path) -> None:
    """Replace the database's contents with the backup's. The caller has seen that it is empty."""
    path = path.resolve()
    if "TABLE DATA public ledger_posting" not in _run("pg_restore", "--list", str(path)):
        raise BackupFailed(f"{path} is not a backup of Tradepost")
    _drop_own_objects()
    connection.close()  # it has statements prepared against the old tables
    options = ("--single-transaction", "--no-owner", "--no-privileges")
    _run("pg_restore", *options, f"--dbname={connection.settings_dict['NAME']}", str(path))


def _drop_own_objects() -> None:
    tables = [*connection.introspection.django_table_names(), "django_migrations"]
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT oid::regprocedure::text FROM pg_proc
               WHERE proname ~ '^_?pgtrigger_' OR proname = ANY (%s)""",
            [_functions_of_migrations()],
        )
        functions = [name for (name,) in cursor.fetchall()]
        cursor.execute(
            f"DROP TABLE IF EXISTS {', '.join(tables)} CASCADE; "
            f"DROP FUNCTION {', '.join(functions)} CASCADE"
        )


def _functions_of_migrations() -> list[str]:
    migrations = MigrationLoader(None).disk_migrations.values()
    scripts = (op.sql for each in migrations for op in each.operations if isinstance(op, RunSQL))
    return [name for sql in scripts for name in _NEW_FUNCTION.findall(str(sql))]


def _run(program: str, *arguments: str) -> str:
    # An outside server is best matched by the tools installed for it.
    found = shutil.which(program) if settings.DATABASE_URL else None
    parameters = connection.get_connection_params()
    # In the environment, since anyone can read a command line.
    libpq = {to: str(parameters[key]) for key, to in _LIBPQ_VARIABLES.items() if key in parameters}
    done = subprocess.run(
        [found or postgres.binary(program), *arguments],
        env=os.environ | libpq,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise BackupFailed(" ".join(done.stderr.split()))
    return done.stdout

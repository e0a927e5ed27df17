"""Brings the database up to this release, and refuses one from a later release."""

import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django import db
from django.core.management import call_command
from django.db.migrations.exceptions import MigrationSchemaMissing
from django.db.migrations.executor import MigrationExecutor
from psycopg2 import errorcodes

from economy.base.database import timeouts
from marketplace.environment import CannotStart

_MIGRATION_LOCK = (3, 0)


def migrate() -> None:
    """Processes that start together take turns, and the later ones find nothing to do."""
    executor = MigrationExecutor(db.connection)
    if not (steps := steps_to_go(executor)):
        return
    is_upgrade = bool(executor.loader.applied_migrations)
    if is_upgrade:
        print(f"Upgrading the database in {steps} steps.", file=sys.stderr)
    with migrating():
        call_command("migrate", interactive=False, verbosity=int(is_upgrade), stdout=sys.stderr)


def steps_to_go(executor: MigrationExecutor) -> int:
    """How many migrations the database lacks. One from a later release is refused."""
    loader = executor.loader
    unknown = [
        f"{app}.{name}"
        for app, name in loader.applied_migrations.keys() - loader.disk_migrations.keys()
        if app in loader.migrated_apps
    ]
    if unknown:
        raise CannotStart(
            f"A later release of Tradepost has upgraded this database ({min(unknown)}); "
            "install that release, or restore the backup from before the upgrade"
        )
    return len(executor.migration_plan(loader.graph.leaf_nodes()))


@contextmanager
def migrating() -> Iterator[None]:
    """Without time-outs, and one process at a time."""
    try:
        with timeouts.using(timeouts.MIGRATION), _turn():
            yield
    except (db.DatabaseError, MigrationSchemaMissing) as error:
        cause = error if isinstance(error, db.ProgrammingError) else error.__context__ or error
        if getattr(cause.__cause__, "pgcode", None) == errorcodes.INSUFFICIENT_PRIVILEGE:
            advice = "make the role in DATABASE_URL the owner of the database and its tables"
        else:
            advice = "mend that and start again, which goes on from the step that failed"
        reason = str(cause).partition("\n")[0]
        raise CannotStart(f"The database could not be migrated: {reason}; {advice}") from None
    finally:
        db.connection.close()  # it may have statements prepared against the old tables


@contextmanager
def _turn() -> Iterator[None]:
    """An open transaction holds the lock, since a pooler may not keep a session's."""
    with closing(db.connection.copy()) as other:
        other.set_autocommit(False)
        with other.cursor() as cursor:
            # Waiting inside a statement would hold a snapshot, for which an index build may wait.
            while True:
                cursor.execute("SELECT pg_try_advisory_xact_lock(%s, %s)", _MIGRATION_LOCK)
                if cursor.fetchone() == (True,):
                    break
                time.sleep(0.1)
        yield

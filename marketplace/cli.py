"""The `tradepost` command: Django's commands, with a database ready for those that need one."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import django
from django import db
from django.conf import settings
from django.core.management import call_command, execute_from_command_line
from django.db.migrations.executor import MigrationExecutor

from marketplace import environment
from marketplace.environment import CannotStart
from marketplace.local import options, serving
from marketplace.local.postgres import EmbeddedPostgres

# These need no database, or bring their own.
_STANDALONE = {"bench", "check", "compilemessages", "drill", "help", "makemessages", "version"}
_MIGRATION_LOCK = (3, 0)


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "marketplace.settings")
    arguments = sys.argv[1:]
    if not arguments or arguments[0].startswith("--port"):
        arguments = ["serve", "--demo", *arguments]
    try:
        _run(arguments)
    except CannotStart as error:
        sys.exit(f"tradepost: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def _run(arguments: list[str]) -> None:
    command = arguments[0]
    if command == "test":
        _run_tests(arguments[1:])
    with ExitStack() as stack:
        if command == "serve":
            stack.enter_context(serving.stopping_on_signals())
            options.export(arguments[1:])
        django.setup()
        if command not in _STANDALONE and not {"-h", "--help", "--version"} & set(arguments):
            stack.enter_context(_database(migrate=command not in ("migrate", "makemigrations")))
        execute_from_command_line(["tradepost", *arguments])


def _run_tests(arguments: list[str]) -> None:
    if not environment.IS_CHECKOUT:
        raise CannotStart("The tests are not installed; run them from a checkout")
    os.chdir(environment.FILES_DIR)
    pytest = [sys.executable, "-m", "pytest", *(arguments or ["--numprocesses=2"])]
    os.execv(sys.executable, pytest)


@contextmanager
def _database(*, migrate: bool) -> Iterator[None]:
    with ExitStack() as stack:
        if not settings.DATABASE_URL:
            stack.enter_context(EmbeddedPostgres(settings.DATA_DIR).in_use())
        stack.callback(db.connections.close_all)
        try:
            db.connection.ensure_connection()
        except db.OperationalError as error:
            cause = " ".join(str(error).split())
            raise CannotStart(f"The database at DATABASE_URL cannot be reached: {cause}") from None
        if migrate:
            _migrate()
        yield


def _migrate() -> None:
    """Processes that start together take turns, and the later ones find nothing to do."""
    executor = MigrationExecutor(db.connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    with db.connection.cursor() as cursor:
        cursor.execute("SET lock_timeout = 0")
        cursor.execute("SELECT pg_advisory_lock(%s, %s)", _MIGRATION_LOCK)
    try:
        call_command("migrate", interactive=False, verbosity=0)
    finally:
        db.connection.close()  # which frees the lock and restores the time-out

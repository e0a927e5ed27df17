"""The `tradepost` command: Django's commands, with a database ready for those that need one."""

import atexit
import gc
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

_DEVELOPMENT_TOOLS = {"test": "pytest", "bench": "tests.benchmarks", "drill": "tests.drills"}
_NEED_NO_DATABASE = {"check", "compilemessages", "help", "makemessages", "version"}
_MIGRATION_LOCK = (3, 0)


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "marketplace.settings")
    atexit.register(gc.freeze)  # collecting garbage at exit is a fifth of a short command's time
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
    if command in _DEVELOPMENT_TOOLS:
        _run_tool(command, arguments[1:])
    with ExitStack() as stack:
        if command == "serve":
            stack.enter_context(serving.stopping_on_signals())
            options.export(arguments[1:])
        django.setup()
        if command not in _NEED_NO_DATABASE and not {"-h", "--help", "--version"} & set(arguments):
            stack.enter_context(_database(migrate=command not in ("migrate", "makemigrations")))
        execute_from_command_line(["tradepost", *arguments])


def _run_tool(command: str, arguments: list[str]) -> None:
    """Each starts servers of its own, and never touches the operator's data."""
    if not environment.IS_CHECKOUT:
        raise CannotStart(f"`{command}` is not installed; run `./run {command}` in a checkout")
    if command == "test" and not arguments:
        arguments = ["--numprocesses=2", "--dist=worksteal"]
    os.chdir(environment.FILES_DIR)
    os.execv(sys.executable, [sys.executable, "-m", _DEVELOPMENT_TOOLS[command], *arguments])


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

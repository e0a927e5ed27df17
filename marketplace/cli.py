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
from django.core.management import execute_from_command_line

from marketplace import environment
from marketplace.environment import CannotStart
from marketplace.local import options, serving
from marketplace.local.postgres import EmbeddedPostgres
from marketplace.operations import poolers, upgrades

_DEVELOPMENT_TOOLS = {"test": "pytest", "bench": "tests.benchmarks", "drill": "tests.drills"}
_NEED_NO_DATABASE = {"check", "compilemessages", "help", "makemessages", "version"}
_NEVER_MIGRATE = {"backup", "makemigrations", "showmigrations"}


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
            stack.enter_context(_database(command))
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
def _database(command: str) -> Iterator[None]:
    with ExitStack() as stack:
        if not settings.DATABASE_URL:
            stack.enter_context(EmbeddedPostgres(settings.DATA_DIR).in_use())
        stack.callback(db.connections.close_all)
        try:
            poolers.adapt()
            db.connection.ensure_connection()
        except db.OperationalError as error:
            cause = " ".join(str(error).split())
            raise CannotStart(f"The database at DATABASE_URL cannot be reached: {cause}") from None
        if command == "migrate":
            stack.enter_context(upgrades.migrating())
        elif command not in _NEVER_MIGRATE:
            upgrades.migrate()
        yield

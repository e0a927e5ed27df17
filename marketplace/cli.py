"""The `tradepost` command: Django's commands, with a database ready for those that need one."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress

import django
from django import db
from django.apps import apps
from django.conf import settings
from django.core.management import execute_from_command_line

from marketplace import environment, usage, version
from marketplace.environment import CannotStart
from marketplace.local import options, serving
from marketplace.local.postgres import EmbeddedPostgres
from marketplace.operations import poolers, upgrades

_DEVELOPMENT_TOOLS = {
    "test": "pytest",
    "bench": "tests.benchmarks",
    "drill": "tests.drills",
    "translations": "tests.translations",
}
_NEED_NO_DATABASE = {"check", "compilemessages", "help", "makemessages"}
_NEVER_MIGRATE = {"backup", "doctor", "makemigrations", "restore", "showmigrations"}
_ONLY_READ = {"audit_ledger", "dumpdata", "export_player", "retention", "sqlmigrate"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "marketplace.settings")
    atexit.register(gc.freeze)  # collecting garbage at exit is a fifth of a short command's time
    arguments = sys.argv[1:]
    if not arguments or arguments[0].startswith("--port"):
        demo = "--demo-if-filled" if environment.text("DATABASE_URL") else "--demo"
        arguments = ["serve", demo, *arguments]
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
    if command == "version" or "--version" in arguments:
        print(f"tradepost {version.current()}")
    elif arguments in (["--help"], ["-h"], ["help"]):
        os.environ["SECRET_KEY"] = "unused"  # or one would be written to the data folder
        django.setup()
        print(usage.describe())
    else:
        _run_command(command, arguments)


def _run_command(command: str, arguments: list[str]) -> None:
    with ExitStack() as stack:
        if command == "serve":
            stack.enter_context(serving.stopping_on_signals())
            options.export(arguments[1:])
        django.setup()
        if command not in _NEED_NO_DATABASE and not {"-h", "--help"} & set(arguments):
            stack.enter_context(_database(command))
            _warn_of_demo(command, arguments)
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
        with suppress(CannotStart) if command == "doctor" else nullcontext():  # it tells by itself
            _connect()
        if command == "migrate":
            stack.enter_context(upgrades.migrating())
        elif command not in _NEVER_MIGRATE:
            upgrades.migrate()
        yield


def _connect() -> None:
    try:
        poolers.adapt()
        db.connection.ensure_connection()
    except db.OperationalError as error:
        cause = " ".join(str(error).split())
        raise CannotStart(f"The database at DATABASE_URL cannot be reached: {cause}") from None


def _warn_of_demo(command: str, arguments: list[str]) -> None:
    is_quiet = command in {"serve", "migrate", *_NEVER_MIGRATE, *_ONLY_READ}
    if is_quiet or "--dry-run" in arguments:
        return
    if apps.get_model("demo", "DemoMark").objects.exists():
        print(
            f"tradepost: `{command}` is about to write into the demo's database. For your own "
            "game, choose another with TRADEPOST_DATA_DIR or DATABASE_URL.",
            file=sys.stderr,
        )

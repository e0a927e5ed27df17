"""The database, the pooler, the broker, beat and the clock."""

import time
from typing import Any

import redis
from django import db
from django.conf import settings
from django.db.migrations.executor import MigrationExecutor

from economy.base import broker, clock
from economy.base.database import poolers
from marketplace.demo import database as demo_database
from marketplace.environment import CannotStart
from marketplace.operations import upgrades
from marketplace.operations.doctor.findings import Finding, failure, ok, one_line, warning
from marketplace.operations.poolers import WRONG_POOLING
from offers import sweeps

SUPPORTED_POSTGRES = range(15, 19)
MOST_CLOCK_ERROR_SECONDS = 5
MOST_MISSED_SWEEPS = 10
FIRST_SWEEP_SECONDS = 15  # a worker that has just been started needs a moment


def check_database() -> Finding:
    try:
        version = int(_show("server_version_num")) // 10_000
    except db.OperationalError as error:
        return failure(one_line(error), "Start PostgreSQL, or correct DATABASE_URL")
    if _show("transaction_read_only") == "on":
        return failure("It is read-only", "Point DATABASE_URL at the primary")
    if (encoding := _show("server_encoding")) != "UTF8":
        return failure(f"Its encoding is {encoding}", "Use a database made with ENCODING 'UTF8'")
    if fault := _fault_of_tables():
        return fault
    if demo_database.is_demo():
        remedy = "Before going live, choose another with TRADEPOST_DATA_DIR or DATABASE_URL"
        return failure("It holds the demo, whose passwords are public", remedy)
    if version not in SUPPORTED_POSTGRES:
        remedy = f"Use PostgreSQL {SUPPORTED_POSTGRES[0]} to {SUPPORTED_POSTGRES[-1]}"
        return warning(f"PostgreSQL {version} is not supported", remedy)
    for name in "fsync", "synchronous_commit":
        if _show(name) == "off":
            return warning(f"With {name} off, a crash can lose trades", "Turn it on in PostgreSQL")
    return ok(f"PostgreSQL {version}, writable and up to date")


def _fault_of_tables() -> Finding | None:
    try:
        steps = upgrades.steps_to_go(MigrationExecutor(db.connection))
    except CannotStart as error:
        return Finding("FAIL", f"{error}.")
    if not steps:
        return None
    if not _ask("SELECT has_schema_privilege(current_schema(), 'CREATE')"):
        remedy = "Make the role in DATABASE_URL the owner of the database"
        return failure("Its role cannot create tables", remedy)
    return failure(f"It lacks {steps} of this release's migrations", "Run `tradepost migrate`")


def check_pooler() -> Finding:
    mode = poolers.detect() if settings.DATABASE_URL else None
    found = f"One in {mode} mode" if mode else "There is none"
    if (mode or "session") == settings.DATABASE_POOLING:
        return ok(found)
    if mode == "transaction":
        return Finding("FAIL", f"{WRONG_POOLING}.")
    return warning(f"{found}, yet DATABASE_POOLING is transaction", "Unset it, which is faster")


def check_broker() -> Finding:
    try:
        broker.client().ping()
    except redis.RedisError as error:
        if not settings.OUTSIDE_REDIS_URL:
            return warning("The embedded one is not running", "Start `tradepost serve`")
        return failure(one_line(error), "Start Redis, or correct REDIS_URL")
    return ok("It answers")


def check_beat() -> Finding:
    if not broker.is_up():
        return warning("It cannot work without the broker", "Mend that first")
    deadline = time.monotonic() + FIRST_SWEEP_SECONDS
    while True:
        sweep = sweeps.last_sweep()
        age = (clock.now() - sweep.finished_at).total_seconds() if sweep else None
        if age is not None and age <= MOST_MISSED_SWEEPS * settings.SWEEP_SECONDS:
            return ok(f"The last sweep ended {age:.0f} s ago")
        if time.monotonic() >= deadline:
            fact = "No sweep has run" if age is None else f"No sweep has run for {age:.0f} s"
            return failure(fact, "Run `tradepost serve --only worker --only beat`")
        time.sleep(0.2)


def check_clock() -> Finding:
    db.connection.ensure_connection()
    before, theirs, after = clock.now(), _ask("SELECT clock_timestamp()"), clock.now()
    error = max(before - theirs, theirs - after).total_seconds()
    if error > MOST_CLOCK_ERROR_SECONDS:
        remedy = "Run NTP on both machines: offers, locks and staff codes go by the clock"
        return failure(f"It is {error:.0f} s off the database's", remedy)
    return ok("It agrees with the database's")


def _show(setting: str) -> str:
    return _ask(f"SHOW {setting}")


def _ask(query: str) -> Any:
    with db.connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchall()[0][0]

"""Every test really commits, to a PostgreSQL and a Valkey that this process starts."""

import gc
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import connection, connections

from economy.base import broker
from marketplace.local import valkey
from marketplace.local.postgres import EmbeddedPostgres
from tests.support import auditing, damage, waiting
from tests.support.loopback_only import sitecustomize as guard
from tests.support.processes import Installation, copy_cluster

pytest_plugins = ["tests.support.steam", "tests.support.valve"]

QUICK_POSTGRES = {"fsync": "off", "shared_buffers": "64MB"}
# Rows that migrations write. They stay from test to test.
MIGRATED_TABLES = {
    *("django_migrations", "django_content_type", "catalog_currency"),
    *("auth_permission", "auth_group", "auth_group_permissions"),
}


def pytest_configure():
    """The guard also watches each Python process that a test starts."""
    folders = str(Path(guard.__file__).parent), os.environ.get("PYTHONPATH")
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
    # Or each of those processes would compile the whole product afresh.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_collection_finish():
    """What has been imported stays, so the garbage collector need not go through it again."""
    gc.freeze()


@pytest.fixture(scope="session")
def migrated_cluster(django_db_blocker):
    """Stopped, so that a copy of it can spare an installation the seconds of migrating."""
    database = EmbeddedPostgres(settings.DATA_DIR, QUICK_POSTGRES)
    with database.in_use(), django_db_blocker.unblock():
        call_command("migrate", verbosity=0)
        connections.close_all()
    return copy_cluster(database.cluster, settings.DATA_DIR / "migrated")


@pytest.fixture(scope="session")
def django_db_setup(django_db_blocker, migrated_cluster):
    with EmbeddedPostgres(settings.DATA_DIR, QUICK_POSTGRES).in_use(), django_db_blocker.unblock():
        yield sorted(set(connection.introspection.table_names()) - MIGRATED_TABLES)
        connections.close_all()


@pytest.fixture(scope="session")
def _broker():
    with subprocess.Popen(valkey.prepare_command(settings.DATA_DIR)) as server:
        waiting.until(valkey.socket_path(settings.DATA_DIR).exists)
        yield broker.client()
        server.terminate()


@pytest.fixture(autouse=True)
def transactional_db(django_db_setup, _broker):
    """Stands in for pytest-django's, whose TRUNCATE the ledger refuses."""
    yield
    emptying = [f"DELETE FROM {table}" for table in django_db_setup]
    damage.behind_the_triggers("; ".join([*emptying, "DELETE FROM catalog_currency WHERE id > 1"]))
    _broker.flushall()


@pytest.fixture
def db():
    """pytest-django's would wrap the test in a transaction that never commits."""


@pytest.fixture(autouse=True)
def _books_hold(transactional_db, request):
    """Every test ends in a clean audit, unless it says that it damages the books."""
    yield
    if not request.node.get_closest_marker("damages_the_books"):
        assert auditing.differences() == []


@pytest.fixture
def workspace():
    """Not `tmp_path`: pytest closes its parent to others, and as root the database is another."""
    folder = Path(tempfile.mkdtemp(prefix="tradepost-test-"))
    yield folder
    shutil.rmtree(folder)


@pytest.fixture
def install(workspace, migrated_cluster):
    """Makes an `Installation` with the given settings, on an empty, migrated database."""

    def install_(**settings):
        copy_cluster(migrated_cluster, workspace / "data")
        return Installation(workspace / "data", **settings)

    return install_


@pytest.fixture
def installation(install):
    return install()

"""Web, worker and beat, each started alone, on this suite's PostgreSQL and Valkey."""

from contextlib import ExitStack
from urllib.parse import quote

import psutil
import pytest
from django.db import connection

from economy.base import broker, clock
from economy.ledger.models import StaleInventory
from economy.players.models import Player
from marketplace.celery import app
from offers import sweeps
from tests.support import make, waiting
from tests.support.make import ALICE
from tests.support.processes import Installation

ARGUMENT_BY_ROLE = {"web": "granian", "worker": "worker", "beat": "beat"}


@pytest.fixture
def start(workspace, settings, steam):
    database = connection.settings_dict
    shared = ("REDIS_URL", "STEAM_API_URL", "STEAM_PUBLISHER_KEY")
    environment = {name: getattr(settings, name) for name in shared} | {
        "DATABASE_URL": "postgres://{}@{}/{}".format(
            database["USER"], quote(str(database["HOST"]), safe=""), database["NAME"]
        ),
        "SWEEP_SECONDS": "1",
        "WEB_WORKERS": "1",
    }

    def start_alone(role):
        node = Installation(workspace / role, **environment)
        client = running.enter_context(node.serving("--only", role))
        return node, client

    with ExitStack() as running:
        yield start_alone


def roles_running():
    commands = [child.cmdline() for child in psutil.Process().children(recursive=True)]
    return {role for role, word in ARGUMENT_BY_ROLE.items() if any(word in c for c in commands)}


def test_each_role_runs_alone_and_together_they_do_the_whole_job(start, steam):
    make.asset(ALICE)
    Player.objects.update(signed_in_at=clock.now(), profile_due_at=clock.now())
    steam.account(ALICE, name="Alice")

    _, web = start("web")
    assert roles_running() == {"web"}
    assert web.get("/healthz").json() == {"database": "ok", "broker": "ok", "last_sweep": None}

    beat, _ = start("beat")
    waiting.until(lambda: broker.client().llen("celery"))
    assert roles_running() == {"web", "beat"}
    assert (sweeps.last_sweep(), steam.calls("FlushInventoryCache")) == (None, [])

    worker, _ = start("worker")
    waiting.until(lambda: web.get("/healthz").json()["last_sweep"])
    waiting.until(lambda: not StaleInventory.objects.exists())
    waiting.until(lambda: Player.objects.get().name == "Alice")
    assert [call["steamid"] for call in steam.calls("FlushInventoryCache")] == [str(ALICE)]
    for node, role in (beat, "beat"), (worker, "worker"):
        assert f"Tradepost is running: {role}\nCtrl-C stops it.\n" in node.output.read_text()
        assert "App id: It is not set. Set STEAM_APP_ID" in node.output.read_text()


def test_beat_schedules_every_task_and_no_other():
    app.loader.import_default_modules()
    ours = {name for name in app.tasks if not name.startswith("celery.")}
    assert {entry["task"] for entry in app.conf.beat_schedule.values()} == ours

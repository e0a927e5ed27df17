import os
import re
import sys
import tomllib
from unittest import mock

import pytest
from django.core.management import call_command

from marketplace import cli
from marketplace.demo import database as demo_database
from marketplace.demo.models import DemoMark
from marketplace.environment import FILES_DIR
from marketplace.local import serving

VERSION = tomllib.loads((FILES_DIR / "pyproject.toml").read_text())["project"]["version"]


@pytest.fixture
def tradepost(monkeypatch, capsys):
    """Runs a command line in this process, on the suite's database. Gives what it printed."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["tradepost", *arguments])
        cli.main()
        return capsys.readouterr()

    monkeypatch.setattr(cli.django, "setup", lambda: None)  # again, it would replace the logging
    with mock.patch.dict(os.environ):
        yield run


def test_it_tells_its_own_version_and_commands(tradepost):
    assert tradepost("--version").out == tradepost("version").out == f"tradepost {VERSION}\n"

    listed = dict(re.findall(r"^  (\w+) +(.*)$", tradepost("--help").out, re.MULTILINE))

    ours = {path.stem for path in FILES_DIR.glob("[eom]*/**/management/commands/[a-z]*.py")}
    assert ours | {"createsuperuser"} <= set(listed) and all(listed.values())
    assert "startapp" not in listed


def test_a_command_that_writes_into_the_demo_says_so(tradepost):
    credit = "credit", "--amount=1", "--reason=test", "1"
    assert tradepost(*credit).err == ""
    DemoMark.objects.create()

    assert "`credit` is about to write into the demo's database" in tradepost(*credit).err
    assert tradepost("audit_ledger").err == ""


def test_only_an_explicit_demo_fills_an_outside_database(tradepost, monkeypatch):
    monkeypatch.setattr(serving, "serve", lambda prepare, **_: prepare())
    monkeypatch.setattr(serving, "stopping_on_signals", cli.nullcontext)
    monkeypatch.setattr(demo_database, "fill", DemoMark.objects.create)
    os.environ["DATABASE_URL"] = "postgres://"

    tradepost()
    assert (demo_database.is_demo(), os.environ["TRADEPOST_DEMO"]) == (False, "False")
    call_command("serve", "--demo")
    assert demo_database.is_demo()
    tradepost()
    assert os.environ["TRADEPOST_DEMO"] == "true"

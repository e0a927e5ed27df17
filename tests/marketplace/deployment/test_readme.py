"""The README's "Your own game", as typed. Only the port differs."""

import json
import sys

import httpx

from marketplace.environment import FILES_DIR
from tests.support import manual
from tests.support.doors import Doors
from tests.support.processes import STAFF_PASSWORD, Installation
from tests.support.servers import programs


def test_your_own_game_works_as_typed(workspace):
    programs.find("curl")
    set_up, call = manual.commands_by_heading("README.md")["Your own game"]
    # The real `run` would first install what this Python already has.
    run = f'#!/bin/sh\nexec "{sys.executable}" "{FILES_DIR}/manage.py" "$@"\n'
    (workspace / "run").write_text(run)
    (workspace / "run").chmod(0o755)
    (workspace / "examples").symlink_to(FILES_DIR / "examples")
    site = Installation(workspace / "unused", HOME=str(workspace), WEB_WORKERS="1")
    reader = {"folder": workspace, "environment": site.environment, "answers": {}}

    with manual.Terminal(set_up, **reader) as first:
        first.wait_for("Ctrl-C stops it")
        with manual.Terminal(call.replace(":8000", f":{site.port}"), **reader) as second:
            reply = json.loads(second.finish())["response"]
        with httpx.Client(base_url=site.url, trust_env=False) as browser:
            Doors(browser).accept_invitation(first.shown, STAFF_PASSWORD)

    assert "Warning: " not in first.shown
    assert [(row["itemdefid"], row["quantity"]) for row in json.loads(reply["item_json"])] == [
        ("100", 1)
    ]

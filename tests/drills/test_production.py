"""docs/production.md, word for word. Its last section says what is stood in for."""

import json
import re
import ssl
from concurrent.futures import ThreadPoolExecutor, wait

import httpx
import pytest
from django.db.migrations.loader import MigrationLoader

from marketplace import version
from tests.drills.production.machine import Machine
from tests.drills.production.systemd import assignments
from tests.support import manual
from tests.support.doors import Doors
from tests.support.make import ALICE, BOB
from tests.support.processes import STAFF_PASSWORD

APP_ID, STRAW_HAT = 123456, 100
NEXT_RELEASE = "0.3.0"
NEXT_MIGRATION = """
from django.db import migrations

class Migration(migrations.Migration):
    dependencies = {}
    operations = [migrations.RunSQL("ALTER TABLE offers_sale ADD COLUMN of_next_release int")]
"""


@pytest.fixture
def machine(_only_in_drills_and_ci, workspace, steam, settings):
    own = {"YOUR_APP_ID": str(APP_ID), "YOUR_PUBLISHER_KEY": settings.STEAM_PUBLISHER_KEY}
    with Machine(workspace, own_values=own, steam_url=settings.STEAM_API_URL).running() as machine:
        latest = MigrationLoader(None).graph.leaf_nodes("offers")
        machine.build_wheel(version.current())
        migration = {"offers/migrations/9999_next.py": NEXT_MIGRATION.format(latest)}
        machine.build_wheel(NEXT_RELEASE, migration)
        yield machine


class Studio:
    """A game server and two players, who reach the site through nginx."""

    def __init__(self, machine, client):
        self.doors = Doors(client)
        self.key = assignments((machine.root / "etc/tradepost/env").read_text())[
            "INVENTORY_API_KEY"
        ]
        machine.type(f"tradepost credit --amount 5000 --reason welcome {BOB}")
        lines = machine.type(f"tradepost api_key {ALICE} {BOB}").splitlines()
        self.alice, self.bob = (self.doors.log_in(line.split()[1]) for line in lines)

    def sell_a_hat(self):
        [hat] = self._game("POST", "AddItem", ALICE, {"itemdefid[0]": STRAW_HAT})
        write = self.doors.write
        assert write(self.alice, "/inventory/price", ids=hat["itemid"], price=1000)["success"]
        assert write(self.bob, "/item/buy", id=hat["itemid"], price=1000)["success"]

    def books(self):
        """Alice's cents, Bob's cents and Bob's hats."""
        cents = (self.doors.read(who, "/user/balance")["balance"] for who in (self.alice, self.bob))
        return *cents, len(self._game("GET", "GetInventory", BOB, {}))

    def _game(self, verb, method, steamid, fields):
        query = {"key": self.key, "appid": APP_ID, "steamid": steamid, **fields}
        reply = self.doors.client.request(verb, f"/IInventoryService/{method}/v1/", params=query)
        return json.loads(reply.raise_for_status().json()["response"]["item_json"])


def assert_doctor_passed(shown):
    assert re.findall(r"^(ok|warn|FAIL)  ", shown, re.M) == ["ok"] * 10, shown
    assert "One in transaction mode" in shown


def test_the_production_page_works_word_for_word(machine):
    page = manual.commands_by_heading("docs/production.md")

    def follow(heading):
        return "".join(machine.type(block) for block in page.pop(heading))

    follow("Install")
    follow("Make the database and the settings")
    started = follow("Start")
    assert_doctor_passed(started)

    trust = ssl.create_default_context(cafile=machine.home / "fullchain.pem")
    headers = {"Origin": machine.url}
    client = httpx.Client(
        base_url=machine.url, verify=trust, headers=headers, timeout=60, trust_env=False
    )
    with client, ThreadPoolExecutor(1) as operator:
        files = re.findall(r'"(/static/[^"]+)"', client.get("/").raise_for_status().text)
        assert {client.get(each).status_code for each in files} == {200}
        plain = client.get(f"http://localhost:{machine.ports[80]}/market/?q=hat")
        assert plain.headers["Location"] == "https://localhost/market/?q=hat"
        Doors(client).accept_invitation(started, STAFF_PASSWORD)
        studio = Studio(machine, client)
        studio.sell_a_hat()
        assert studio.books() == (950, 4000, 1)

        restarting = operator.submit(follow, "Change a setting")
        while not wait([restarting], timeout=0.5).done:
            assert studio.books() == (950, 4000, 1)
        restarting.result()

        assert "Backed up to" in follow("Back up")

        upgrade = follow("Upgrade")
        assert "Applying offers.9999_next... OK" in re.sub(r"\x1b\[[\d;]*m", "", upgrade)
        assert_doctor_passed(upgrade)
        assert f"Tradepost {NEXT_RELEASE}" in client.get("/admin/").text
        studio.sell_a_hat()
        assert studio.books() == (1900, 3000, 2)
        older = f"/opt/tradepost/{version.current()}/bin/tradepost"
        refusal = machine.type(f"set -a; . /etc/tradepost/env; ! {older} audit_ledger")
        assert "A later release of Tradepost has upgraded this database" in refusal

        assert_doctor_passed(follow("Restore, or go back"))
        assert f"Tradepost {version.current()}" in client.get("/admin/").text
        assert studio.books() == (950, 4000, 1)
        studio.sell_a_hat()
        assert studio.books() == (1900, 3000, 2)
        machine.type("tradepost audit_ledger")

    assert page == {}, "The page has commands that this test did not run"
    logs = {path.name: path.read_text() for path in (machine.root / "var/log").rglob("*.log")}
    assert [name for name, text in logs.items() if studio.key in text] == []
    for port in machine.ports[8001], machine.ports[8002]:
        assert "/IInventoryService/" in logs[f"tradepost-web@{port}.log"]

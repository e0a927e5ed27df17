"""The main job, over HTTP against the processes that `serve` runs."""

import json

from tests.support import waiting
from tests.support.doors import Doors
from tests.support.make import ALICE, BOB, CAROL, HAT


def import_a_game(installation):
    catalog = installation.data_dir / "catalog.json"
    hat = {"itemdefid": HAT, "type": "item", "name": "Hat", "tradable": True}
    catalog.write_text(json.dumps({"appid": 480, "items": [hat]}))
    installation.command("import_itemdefs", catalog)


def held_by(doors, steamid):
    return [row["itemid"] for row in doors.game("GetInventory", steamid=steamid)["items"]]


def offer_on_a_new_hat(installation, doors):
    installation.command("credit", "--amount", 5000, "--reason", "welcome", BOB)
    tokens = installation.log_in(doors, [ALICE, BOB])
    [hat] = doors.grant(ALICE, HAT)["items"]
    assert doors.write(tokens[ALICE], "/inventory/price", ids=hat["itemid"], price=1000)["success"]
    assert doors.write(tokens[BOB], "/offers/create", id=hat["itemid"], price=900)["success"]
    return tokens


def test_an_item_is_granted_sold_rolled_back_and_traded_away(installation):
    import_a_game(installation)
    with installation.serving() as client:
        doors = Doors(client)
        tokens = offer_on_a_new_hat(installation, doors)

        def balances():
            return [doors.read(token, "/user/balance")["balance"] for token in tokens.values()]

        [offer] = doors.read(tokens[ALICE], "/offers/received")["offers"]
        assert doors.write(tokens[ALICE], "/offers/accept", id=offer["id"])["success"]
        assert balances() == [855, 4100]
        assert (len(held_by(doors, ALICE)), len(held_by(doors, BOB))) == (0, 1)

        installation.enrol_superuser(doors)
        with installation.cursor() as cursor:
            cursor.execute("SELECT posting_id FROM offers_sale")
            form = doors.open_form(f"/admin/postings/{cursor.fetchone()[0]}/rollback/")
        assert doors.send_form(form, reason="Sold by mistake")
        assert balances() == [0, 5000]
        assert held_by(doors, BOB) == []

        [returned] = held_by(doors, ALICE)
        unowned = doors.trade("TradeSetUnowned", ALICE, returned, reference=7)
        owned = doors.trade("TradeSetOwned", CAROL, unowned["new_assetid"], reference=7)
        assert (held_by(doors, ALICE), held_by(doors, CAROL)) == ([], [str(owned["new_assetid"])])
        assert installation.command("audit_ledger").returncode == 0


def test_beat_and_the_worker_expire_an_offer_that_nobody_reads_and_keep_audits(install):
    periods = {"OFFER_TTL_SECONDS": "2", "SWEEP_SECONDS": "1", "AUDIT_SECONDS": "1"}
    installation = install(**periods)
    import_a_game(installation)
    with installation.serving() as client, installation.cursor() as cursor:
        offer_on_a_new_hat(installation, Doors(client))

        def rows(sql):
            cursor.execute(sql)
            return cursor.fetchall()

        assert waiting.until(lambda: rows("SELECT status FROM offers_offer WHERE status <> 0")) == [
            (-2,)
        ]
        assert set(waiting.until(lambda: rows("SELECT difference_count FROM ledger_auditrun"))) == {
            (0,)
        }

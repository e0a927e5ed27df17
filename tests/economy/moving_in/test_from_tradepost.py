"""The real command, in an installation of its own, copies from this process's live server."""

from contextlib import closing

import psycopg2

from marketplace.local.postgres import EmbeddedPostgres
from tests.support import make
from tests.support.catalogs import load, stored
from tests.support.environment import INVENTORY_KEY
from tests.support.processes import Installation, create_database


def test_one_tradepost_is_copied_into_another_once(live_server, settings, tmp_path):
    load({"itemdefid": 1, "name": "Hat", "tradable": True, "price": "1;USD99", "my_own": [1]})
    make.asset(make.ALICE, 1, 5, tags=["fx:fire"], properties={"wear": 0.5})
    database_url = create_database(EmbeddedPostgres(settings.DATA_DIR), "moved_in")
    new_site = Installation(
        tmp_path / "data",
        DATABASE_URL=database_url,
        STEAM_API_URL=live_server.url,
        STEAM_PUBLISHER_KEY=INVENTORY_KEY,
    )
    new_site.command("migrate")

    assert "1 copied" in new_site.command("import_from_steam", make.ALICE).stdout
    assert "0 copied, 1 already here" in new_site.command("import_from_steam", make.ALICE).stdout

    with closing(psycopg2.connect(database_url)) as connection, connection.cursor() as cursor:
        cursor.execute("SELECT id, properties FROM catalog_itemdef")
        assert dict(cursor.fetchall()) == stored()
        cursor.execute("SELECT owner_id, itemdef_id, quantity, tags, properties FROM ledger_asset")
        assert cursor.fetchall() == [(make.ALICE, 1, 5, ["fx:fire"], {"wear": 0.5})]

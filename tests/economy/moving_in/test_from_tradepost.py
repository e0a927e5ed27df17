"""The real command, in an installation of its own, copies from this process's live server."""

from marketplace.local.postgres import EmbeddedPostgres
from tests.support import make
from tests.support.catalogs import load, stored
from tests.support.environment import INVENTORY_KEY


def test_one_tradepost_is_copied_into_another_once(live_server, install):
    load({"itemdefid": 1, "name": "Hat", "tradable": True, "price": "1;USD99", "my_own": [1]})
    make.asset(make.ALICE, 1, 5, tags=["fx:fire"], properties={"wear": 0.5})
    new_site = install(STEAM_API_URL=live_server.url, STEAM_PUBLISHER_KEY=INVENTORY_KEY)

    assert "1 copied" in new_site.command("import_from_steam", make.ALICE).stdout
    assert "0 copied, 1 already here" in new_site.command("import_from_steam", make.ALICE).stdout

    with EmbeddedPostgres(new_site.data_dir).in_use(), new_site.cursor() as cursor:
        cursor.execute("SELECT id, properties FROM catalog_itemdef")
        assert dict(cursor.fetchall()) == stored()
        cursor.execute("SELECT owner_id, itemdef_id, quantity, tags, properties FROM ledger_asset")
        assert cursor.fetchall() == [(make.ALICE, 1, 5, ["fx:fire"], {"wear": 0.5})]

"""Five games' own files. They are not ours to ship, so they lie beside the checkout."""

import pytest

from economy.catalog import descriptions, importing, prices
from economy.catalog.models import ItemDef
from economy.inventory import grants
from economy.inventory.errors import UnknownItem
from marketplace.environment import FILES_DIR
from tests.support import make
from tests.support.catalogs import stored, warnings_of

FOLDER = FILES_DIR.parent / "shared" / "itemdefs"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason=f"no third-party files in {FOLDER}")


def load(name):
    return importing.import_catalog((FOLDER / f"{name}.json").read_bytes())


def grant(itemdefid):
    return grants.grant(steamid=make.ALICE, items=[(itemdefid, 1)], actor=make.AGENT)


def test_containers_manager(settings):
    settings.STEAM_APP_ID = 3150950
    assert load("containers-manager").warnings == []
    assert ItemDef.objects.filter(tradable=True).count() == 58
    for itemdef in ItemDef.objects.all():
        for language in ("english", "russian"):
            html = descriptions.render_html(itemdef.text("description", language))
            assert html and "[" not in html


def test_wjworld(settings):
    settings.STEAM_APP_ID = 4399350
    report = load("wjworld")
    assert len(report.added) == 35
    nothing_tradable, *others = report.warnings
    assert "players can trade nothing" in nothing_tradable.message
    assert [warning[1:] for warning in others] == [(20, "price"), (21, "price")]
    grant(10)
    assert make.holdings(make.ALICE) == [(1000, 50)]
    assert load("wjworld").unchanged == 35


def test_spacewar():
    assert warnings_of(load("spacewar")) == [
        "Item 10, bundle: refers to undefined items: 101, 102, 103, 110, 111, 120, 121,"
        " so it cannot be granted",
        *(
            f"Item 10, {field}: is an http:// address, which the site's pages cannot load; use"
            " https:// (also on 100, 200)"
            for field in ("icon_url", "icon_url_large")
        ),
    ]
    assert stored().keys() == {10, 100, 200}
    red_hat = ItemDef.objects.get(name="Red Hat")
    assert prices.price_of(red_hat, "USD").amount == 99
    with pytest.raises(UnknownItem):
        grant(10)
    assert make.holdings(make.ALICE) == []


def test_killing_floor_2():
    assert len(load("killing-floor-2").added) == 3
    assert stored()[2001].items() >= {"tw_price": "$4.99", "tw_unique_to_own": "true"}.items()


@pytest.mark.parametrize("name", ["containers-manager", "wjworld", "spacewar", "killing-floor-2"])
def test_all_can_be_granted_but_what_the_report_names(name):
    named = {each.itemdefid for each in load(name).warnings if "cannot be granted" in each.message}
    for itemdefid in stored():
        if itemdefid in named:
            with pytest.raises(UnknownItem):
                grant(itemdefid)
        else:
            assert grant(itemdefid).assets


def test_crab_game_is_refused():
    with pytest.raises(importing.CatalogRefused, match="line 4,"):
        load("crab-game-broken")
    assert stored() == {}

from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from economy.inventory import promos
from economy.inventory.grants import Wanted
from economy.ledger.models import Asset
from economy.moving_in import inventories, source
from economy.moving_in.models import CopiedItem
from tests.support import make, races
from tests.support.catalogs import stored
from tests.support.make import ALICE, BOB, CAROL
from tests.support.valve import KEY, reply, row

HAT, COIN, PACK = 1, 2, 3


@pytest.fixture(autouse=True)
def _source(valve, settings):
    settings.STEAM_API_URL, settings.STEAM_PUBLISHER_KEY = valve.url, KEY
    valve.itemdefs = [
        {"appid": "480", "itemdefid": "1", "name": "Hat", "tags": "slot:head", "price": ""},
        {"appid": "480", "itemdefid": "2", "name": "Coin", "auto_stack": "true"},
        {"appid": "480", "itemdefid": "3", "type": "bundle", "bundle": "1"},
    ]


def run(*arguments, fails=None):
    output = StringIO()
    if fails:
        with pytest.raises(CommandError, match=fails):
            call_command("import_from_steam", *arguments, stdout=output)
    else:
        call_command("import_from_steam", *arguments, stdout=output)
    return output.getvalue()


def test_it_copies_the_catalog_and_the_named_players_items(valve):
    hat = row(2**64 - 1, HAT, tags="fx:fire;slot:head", dynamic_props={"kills": 3})
    valve.inventories[ALICE] = [hat, row(5, COIN, 50), row(6, quantity=0, state="removed")]
    valve.inventories[BOB] = [row(7)]

    assert f"[1/1] {ALICE}: 2 copied, 0 already here" in run(ALICE)

    assert stored()[COIN] == {"type": "item", "name": "Coin", "auto_stack": True}
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([(COIN, 50), (HAT, 1)], [])
    asset = CopiedItem.objects.get(itemid=2**64 - 1).asset
    assert (asset.tags, asset.properties, asset.origin) == (["fx:fire"], {"kills": 3}, "import")


def test_what_was_copied_and_then_used_up_does_not_come_back(valve):
    valve.inventories[ALICE] = [row(1), row(2, COIN, 50)]
    run(ALICE)
    make.consumed(Asset.objects.get(itemdef=HAT).pk)
    assert "0 copied, 2 already here" in run(ALICE, ALICE)
    assert make.holdings(ALICE) == [(COIN, 50)]


@pytest.mark.parametrize(
    ("later", "gained"),
    [
        pytest.param([row(1, COIN, 80)], [], id="merged"),
        pytest.param([row(1, COIN, 10), row(2, COIN, 30), row(3, COIN, 40)], [], id="split"),
        pytest.param([row(1, COIN, 5)], [], id="spent"),
        pytest.param([row(1, COIN, 65), row(2, COIN, 30)], [(COIN, 15)], id="grown"),
        pytest.param([row(1, COIN, 80), row(3, HAT)], [(HAT, 1)], id="new"),
    ],
)
def test_a_later_run_copies_only_units_that_are_new(valve, later, gained):
    valve.inventories[ALICE] = [row(1, COIN, 50), row(2, COIN, 30)]
    run(ALICE)
    valve.inventories[ALICE] = later
    run(ALICE)
    assert make.holdings(ALICE) == [(COIN, 50), (COIN, 30), *gained]


def test_an_item_traded_between_runs_is_not_copied_to_its_next_owner(valve):
    valve.inventories[ALICE] = [row(1)]
    run(ALICE)
    valve.inventories.update({ALICE: [], BOB: [row(2, originalitemid="1")]})
    assert "came from item 1, which is already copied" in run(BOB, fails="1 of 1")
    assert make.holdings(BOB) == []


def test_players_who_share_one_original_stack_each_get_their_part(valve):
    valve.inventories[ALICE] = [row(1, COIN, 30)]
    valve.inventories[BOB] = [row(2, COIN, 20, originalitemid="1")]
    run(ALICE, BOB)
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([(COIN, 30)], [(COIN, 20)])


def test_a_promo_that_was_copied_is_not_due_again(valve):
    valve.itemdefs[0]["promo"] = "manual"
    valve.inventories[ALICE] = [row(1)]
    run(ALICE, BOB)
    assert promos.find_earned(steamid=ALICE, named=[Wanted(HAT)]) == []
    assert promos.find_earned(steamid=BOB, named=[Wanted(HAT)]) == [Wanted(HAT)]


def test_it_can_be_stopped_inside_an_inventory(valve, monkeypatch):
    valve.inventories.update({ALICE: [row(1)], BOB: [row(2), row(3)]})
    posted, post = [], inventories.post

    def post_twice_then_stop(draft):
        posted.append(post(draft))
        if len(posted) == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(inventories, "BATCH_SIZE", 1)
    monkeypatch.setattr(inventories, "post", post_twice_then_stop)
    with pytest.raises(KeyboardInterrupt):
        run(ALICE, BOB)
    assert make.holdings(BOB) == []
    run(ALICE, BOB)
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([(HAT, 1)], [(HAT, 1)] * 2)


def test_two_runs_at_once_copy_once(valve, monkeypatch):
    valve.inventories[ALICE] = [row(1)]
    run()
    races.meet_before(monkeypatch, inventories, "_copy")
    results = races.race(*[lambda: inventories.copy_inventory(source.connect(), ALICE)] * 2)
    assert sorted(copied.new for copied in results) == [0, 1]
    assert make.holdings(ALICE) == [(HAT, 1)]


def test_throttling_stops_the_run_and_resume_asks_only_about_the_rest(valve):
    valve.inventories.update({ALICE: [row(1)], BOB: [row(2)], CAROL: [row(3)]})
    valve.answer(b"", status=429, steamid=BOB)
    run(ALICE, BOB, CAROL, fails="HTTP 429.*--resume")
    valve.calls.clear()
    run(ALICE, BOB, CAROL, "--resume", "--skip-catalog")
    assert [int(fields["steamid"]) for _, fields, _ in valve.calls] == [BOB, CAROL]
    assert Asset.objects.count() == 3


def test_one_refused_player_does_not_stop_the_others(valve):
    valve.inventories[BOB] = [row(2)]
    valve.answer(reply({"error": "No such account"}), steamid=ALICE)
    assert "No such account" in run(ALICE, BOB, fails="1 of 2")
    assert make.holdings(BOB) == [(HAT, 1)]


def test_items_that_do_not_fit_are_named_and_come_over_once_they_do(valve):
    unfit = [row(2, 404), row(3, PACK), row(4, tags="a:\x00"), row(5, dynamic_props={"a": [1]})]
    valve.inventories[ALICE] = [row(1), *unfit]
    output = run(ALICE, fails="1 of 1")
    assert [f"Left behind: Item {n}: " in output for n in range(1, 6)] == [False] + [True] * 4

    valve.itemdefs.append({"itemdefid": "404"})
    run(ALICE, fails="1 of 1")
    assert make.holdings(ALICE) == [(HAT, 1), (404, 1)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_players_come_from_a_file(valve, tmp_path, encoding):
    valve.inventories.update({ALICE: [row(1)], BOB: [row(2)]})
    (tmp_path / "players").write_bytes(f'{ALICE} # new\r\n\r\n"{BOB}",\r\n'.encode(encoding))
    run("--players", tmp_path / "players")
    assert Asset.objects.count() == 2


def test_an_id_that_a_spreadsheet_rounded_stops_it_before_any_call(valve, tmp_path):
    (tmp_path / "players").write_text(f"{ALICE}\n7.65612E+16\n")
    run("--players", tmp_path / "players", fails="line 2")
    assert valve.calls == []


@pytest.mark.parametrize(("key", "cause"), [("", "Set STEAM_PUBLISHER_KEY"), ("wrong", "HTTP 403")])
def test_a_missing_or_wrong_key_stops_it_at_once(valve, settings, key, cause):
    settings.STEAM_PUBLISHER_KEY = key
    run(ALICE, BOB, "--skip-catalog", fails=cause)
    assert len(valve.calls) <= 1


def test_a_site_is_not_copied_into_itself(valve, settings):
    settings.SITE_URL = valve.url
    run(ALICE, fails="this site")

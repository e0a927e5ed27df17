import sys
from datetime import timedelta

import pytest
from django.db import connection

from economy.base import clock
from economy.catalog import currencies
from economy.inventory import flushes, tasks
from economy.ledger.models import Kind, StaleInventory
from economy.steam import caches
from tests.support import make
from tests.support.make import ALICE, BOB, CAROL
from tests.support.races import meet_before, race

INVENTORY, APPEARANCES = "FlushInventoryCache", "FlushAssetAppearanceCache"


def flushed(steam):
    return [int(call["steamid"]) for call in steam.calls(INVENTORY)]


def owed():
    return sorted(StaleInventory.objects.values_list("pk", flat=True))


def later(**span):
    return clock.at(clock.now() + timedelta(**span))


def during_next(monkeypatch, name, happen):
    """`happen` runs once Steam has answered, before the sweep has recorded that."""
    flush = getattr(caches, name)

    def interrupted(**arguments):
        monkeypatch.setattr(caches, name, flush)
        flush(**arguments)
        happen()

    monkeypatch.setattr(caches, name, interrupted)


def test_many_changes_cost_one_flush_for_each_player(steam):
    make.money(BOB, 1000)
    make.consumed(make.asset(ALICE).pk)
    make.sale(ALICE, BOB, make.asset(ALICE).pk)

    tasks.flush_inventories()
    tasks.flush_inventories()

    assert steam.calls(INVENTORY) == [
        {"appid": "480", "steamid": str(steamid), "contextid": "2"} for steamid in (ALICE, BOB)
    ]
    assert owed() == []


def test_a_changed_tag_or_game_currency_is_flushed_but_not_what_steam_did(steam):
    painted, traded = make.asset(ALICE), make.asset(CAROL)
    currencies.define_currency(currency_id=2, name="Gold", tradable=True)
    StaleInventory.objects.all().delete()

    make.posting(Kind.MODIFY, [ALICE], lambda it: it.modify(painted, tags=["a:b"], properties={}))
    make.money(BOB, 5, currency=2)
    make.escrowed(traded.pk)
    flushes.flush_inventories()

    assert flushed(steam) == [ALICE, BOB]


def test_a_change_during_a_flush_gets_another_from_the_next_sweep(steam, monkeypatch):
    make.asset(ALICE)
    during_next(monkeypatch, "flush_inventory", lambda: race(lambda: make.asset(ALICE)))

    flushes.flush_inventories()
    assert (flushed(steam), owed()) == ([ALICE], [ALICE])
    flushes.flush_inventories()
    assert (flushed(steam), owed()) == ([ALICE, ALICE], [])


def test_a_change_that_commits_as_a_flush_is_settled_is_not_lost(steam, monkeypatch):
    make.asset(ALICE)

    def change_before_deleting(execute, sql, *arguments):
        if sql.startswith('DELETE FROM "ledger_staleinventory"'):
            race(lambda: make.asset(ALICE))
        return execute(sql, *arguments)

    with connection.execute_wrapper(change_before_deleting):
        flushes.flush_inventories()

    assert (len(make.holdings(ALICE)), owed()) == (2, [ALICE])


def test_two_sweeps_share_the_work(steam, monkeypatch):
    players = list(range(ALICE, ALICE + 6))
    for steamid in players:
        make.asset(steamid)
    meet_before(monkeypatch, StaleInventory, "save")

    race(flushes.flush_inventories, flushes.flush_inventories)

    assert (sorted(flushed(steam)), owed()) == (players, [])


def test_a_sweep_that_dies_loses_nothing(steam, monkeypatch):
    make.asset(ALICE)
    during_next(monkeypatch, "flush_inventory", sys.exit)  # a mere error is passed over
    with pytest.raises(SystemExit):
        flushes.flush_inventories()

    with later(minutes=1):
        flushes.flush_inventories()

    assert (flushed(steam), owed()) == ([ALICE, ALICE], [])


@pytest.mark.parametrize(
    "fault", [{"times": 3}, {"status": 400}, {"status": 200, "headers": {"x-eresult": "2"}}]
)
def test_a_failing_flush_blocks_no_other(steam, caplog, fault):
    make.asset(ALICE)
    make.asset(BOB)
    steam.fail(INVENTORY, **fault)

    flushes.flush_inventories()

    assert owed() == [ALICE]
    assert f"The inventory of {ALICE} was not flushed" in caplog.text


def test_a_failing_flush_waits_ever_longer_up_to_a_limit(steam):
    make.asset(ALICE)
    steam.fail(INVENTORY, status=400, times=8)
    moment, waits = clock.now(), []
    for _ in range(8):
        with clock.at(moment):
            flushes.flush_inventories()
            make.asset(ALICE)  # does not cut the wait short
            flushes.flush_inventories()
        due_at = StaleInventory.objects.get().due_at
        waits.append((due_at - moment) / timedelta(minutes=1))
        moment = due_at

    with clock.at(moment):
        flushes.flush_inventories()

    assert waits == [1, 2, 4, 8, 16, 32, 64, 64]
    assert (len(flushed(steam)), owed()) == (9, [])


@pytest.mark.parametrize("status", [401, 403, 429])
def test_a_refused_key_or_a_rate_limit_ends_the_sweep(steam, status):
    make.asset(ALICE)
    make.asset(BOB)
    steam.fail(INVENTORY, status=status)

    flushes.flush_inventories()
    assert flushed(steam) == [ALICE]
    flushes.flush_inventories()
    assert (flushed(steam), owed()) == ([ALICE, BOB], [ALICE])


def test_a_slow_sweep_leaves_the_rest_for_the_next(steam, monkeypatch):
    make.asset(ALICE)
    make.asset(BOB)
    monkeypatch.setattr(flushes, "SWEEP_BUDGET_SECONDS", 0.5)
    steam.stall(INVENTORY)

    flushes.flush_inventories()

    assert owed() == [BOB]


def test_without_a_key_flushes_stay_owed(steam, settings):
    settings.STEAM_PUBLISHER_KEY = ""
    make.asset(ALICE)

    flushes.flush_inventories()
    flushes.flush_appearances()

    assert steam.calls(INVENTORY) == steam.calls(APPEARANCES) == []
    assert StaleInventory.objects.get().attempts == 0


def appearance_flushes(steam, **span):
    with later(**span):
        tasks.flush_appearances()
    return len(steam.calls(APPEARANCES))


def test_appearances_are_flushed_once_for_a_batch_of_changes(steam):
    make.itemdef()
    assert appearance_flushes(steam) == 1

    make.itemdef(name="Cap")
    make.itemdef(name="Crown")
    assert appearance_flushes(steam, minutes=4) == 1
    assert appearance_flushes(steam, minutes=5) == 2
    assert appearance_flushes(steam, minutes=15) == 2

    currencies.define_currency(currency_id=2, name="Gold", tradable=True)
    assert appearance_flushes(steam, minutes=15) == 3


def test_appearances_stay_owed_after_a_failure_or_a_change_during_the_call(steam, monkeypatch):
    steam.fail(APPEARANCES, status=429)
    assert appearance_flushes(steam) == 1

    during_next(monkeypatch, "flush_appearances", make.itemdef)
    assert [appearance_flushes(steam, minutes=each) for each in (5, 10, 15)] == [2, 3, 3]


def test_two_sweeps_flush_appearances_once(steam, monkeypatch):
    meet_before(monkeypatch, flushes, "_catalog_fingerprint")
    race(flushes.flush_appearances, flushes.flush_appearances)
    assert steam.calls(APPEARANCES) == [{"appid": "480"}]


def test_contexts_are_flushed_when_the_catalog_changes_what_inventories_hold(steam):
    imports = [{}, {"name": "Cap"}, {"description": "%kills% kills"}, {"game_only": True}, {}]
    counts = []
    for number, properties in enumerate(imports):
        make.itemdef(**properties)
        appearance_flushes(steam, minutes=6 * number)
        counts.append(len(steam.calls("FlushContextCache")))
    assert counts == [1, 1, 2, 3, 4]

    make.itemdef(game_only=True)
    steam.fail("FlushContextCache", status=429)
    for minutes in 30, 36, 42:
        appearance_flushes(steam, minutes=minutes)
    assert len(steam.calls("FlushContextCache")) == 6

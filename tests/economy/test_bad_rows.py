"""Each sweep meets a row that it cannot deal with, and deals with the others."""

from contextlib import contextmanager

import pytest
from django.db import connection

from economy.base import clock
from economy.inventory import flushes
from economy.ledger.models import Case, StaleInventory
from economy.players import profiles
from economy.players.models import Player
from economy.steam import users
from economy.store import healing, reports
from economy.store.models import Order
from offers import price_history, sweeps
from offers.models import DailySales, Listing, Offer
from tests.support import make, store
from tests.support.make import ALICE, BOB, CAROL, HAT


@contextmanager
def refusing(table, condition):
    """The database refuses to write such a row."""
    with connection.cursor() as cursor:
        cursor.execute(
            f"ALTER TABLE {table} ADD CONSTRAINT bad CHECK (NOT ({condition})) NOT VALID"
        )
        try:
            yield
        finally:
            cursor.execute(f"ALTER TABLE {table} DROP CONSTRAINT bad")


def names():
    return list(Player.objects.order_by("pk").values_list("name", flat=True))


def test_a_flush_that_breaks_holds_up_no_other(steam, monkeypatch):
    monkeypatch.setattr(
        flushes.caches, "flush_inventory", lambda steamid, contextid: 1 / (steamid - ALICE)
    )
    for steamid in ALICE, BOB:
        make.asset(steamid)

    flushes.flush_inventories()

    assert StaleInventory.objects.get().player_id == ALICE


@pytest.mark.parametrize("bad", ['{"steamid": "0"}', "null", r'{"personaname": "\ud83d"}'])
def test_an_unreadable_profile_spoils_no_other(steam, bad):
    Player.objects.create(pk=ALICE, signed_in_at=clock.now(), profile_due_at=profiles.AT_ONCE)
    good = f'{{"steamid": "{ALICE}", "personaname": "Alice"}}'
    body = f'{{"response": {{"players": [{bad}, {good}]}}}}'
    steam.fail("GetPlayerSummaries", status=200, body=body)

    profiles.refresh_due()

    assert names() == ["Alice"]


def test_a_profile_that_cannot_be_saved_spoils_no_other(steam):
    for steamid, name in (ALICE, "Alice"), (BOB, "Bob"), (CAROL, "Carol"):
        Player.objects.create(pk=steamid, signed_in_at=clock.now(), profile_due_at=profiles.AT_ONCE)
        steam.account(steamid, name=name)

    with refusing("players_player", "name = 'Bob'"):
        profiles.refresh_due()

    assert names() == ["Alice", "", "Carol"]


def test_an_unreadable_achievement_hides_no_other(steam):
    listed = [{"apiname": "ODD"}, {"apiname": "WIN", "achieved": 1}]
    steam.answer("GetPlayerAchievements", {"playerstats": {"achievements": listed}})

    assert users.achievements(steamid=ALICE) == {"WIN"}


def test_an_item_that_cannot_be_rolled_up_holds_up_no_other():
    make.money(BOB, 300)
    for itemdefid in 1, 2, 3:
        make.sale(ALICE, BOB, make.asset(ALICE, itemdefid).pk, price=100)

    with refusing("offers_dailysales", "itemdef_id = 1"):
        assert price_history.roll_up() == 2

    assert sorted(DailySales.objects.values_list("itemdef", flat=True)) == [2, 3]
    assert price_history.roll_up() == 1


def test_an_offer_that_cannot_be_closed_holds_up_no_other():
    make.money(BOB, 900)
    for price in 100, 200, 300:
        make.offer(BOB, make.listed(ALICE), price)

    with store.later(days=2), refusing("offers_offer", "price = 100"):
        assert sweeps.sweep() == 2

    assert Offer.objects.get(status=Offer.Status.ACTIVE).price == 100


def test_a_listing_that_cannot_be_ended_holds_up_no_other():
    for price in 100, 200:
        make.listed(ALICE, price)
    make.itemdef(HAT, tradable=False)

    with refusing("offers_listing", "price = 100"):
        sweeps.sweep()

    assert Listing.objects.get(quantity__gt=0).price == 100


def test_an_order_that_cannot_be_healed_goes_behind_the_others(steam, monkeypatch):
    monkeypatch.setattr(healing, "BATCH_SIZE", 1)
    store.stock_shelves()
    bad, good = store.started(ALICE), store.started(BOB)
    claim = healing._claim
    monkeypatch.setattr(healing, "_claim", lambda order: 1 / (order != bad) and claim(order))

    with store.later(hours=2):
        healing.heal_orders()
        healing.heal_orders()

    assert store.status_of(good) == Order.Status.ABANDONED
    assert "ZeroDivisionError" in Order.objects.get(pk=bad.pk).problem


def test_a_chargeback_that_cannot_be_written_opens_a_case_and_holds_up_no_other(steam):
    for steamid in ALICE, BOB:
        store.topped_up(steam, steamid)
        steam.charge_back()

    with refusing("store_order", f"player_id = {ALICE}"):
        reports.read_reports()

    assert (make.wallet(ALICE), make.wallet(BOB)) == (1000, 0)
    assert "could not be applied" in Case.objects.get(player=ALICE).summary

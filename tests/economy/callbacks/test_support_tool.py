from datetime import UTC, datetime, timedelta

import pytest
from django.conf import settings

from economy.base import clock
from economy.callbacks import support_history
from economy.ledger import rollback
from economy.ledger.models import Asset, Case, Kind, Posting, StaleInventory
from economy.players.models import Player
from offers import buy_orders
from tests.support import make
from tests.support.asset_server import call, ok, trade
from tests.support.make import ALICE, BOB, CAROL, HAT
from tests.support.staff import Staff

NOON = datetime(2020, 5, 1, 12, tzinfo=UTC)


@pytest.fixture
def sale():
    """Alice has sold Bob a hat for $10."""
    make.money(BOB, 1000)
    return make.sale(ALICE, BOB, make.asset(ALICE).pk)


def history(steamid=ALICE, start=0, end=2**32 - 1):
    period = {"starttime": start, "endtime": end}
    return ok("GetUserHistory", steamid=steamid, contextid=2, **period)["transactions"]


def provenance(asset_id):
    return ok("SupportGetAssetHistory", contextid=2, assetid=asset_id)["history"]


def undo_of(posting_id, steamid=ALICE):
    return {"steamid": steamid, "contextid": 2, "command": "Undo", "arguments": posting_id}


def preview(posting_id):
    [action] = ok("GetHistoryCommandDetails", **undo_of(posting_id))["actions"]
    return action


def confirm(posting_id, action, method="HistoryExecuteCommands"):
    chosen = {"command0": action["command"], "id0": action["id"], "argument0": action["argument"]}
    return call(method, **undo_of(posting_id), actorid=77, **chosen)


def test_a_history_shows_what_the_player_gave_and_got(sale):
    sold, granted = history()

    hat = Asset.objects.get(pk=sale.asset_id)
    assert sold == {
        "timestamp": int(hat.acquired_at.timestamp()),
        "action": f"Sale {sale.sale_id}",
        "actor_steamid": BOB,
        "action_steamid": BOB,
        "commands": [{"name": "Undo", "arguments": str(sale.sale_id)}],
        "records": [
            {
                "action": "Sale",
                "id": hat.parent_id,
                "name": "Hat 100",
                "url": f"{settings.SITE_URL}/market/100",
                "has_details": True,
                "context_action": "remove",
                "prefix": "Remove",
                "color": "FF5555",
            },
            {
                "action": "Sale",
                "name": "$9.50",
                "url": "",
                "has_details": False,
                "context_action": "add",
                "prefix": "Add",
                "color": "55FF55",
            },
        ],
    }
    assert granted["records"][0]["context_action"] == "add"


def test_a_history_names_holds_currencies_and_the_other_side_of_a_steam_trade(gold):
    make.money(BOB, 1200, gold)
    make.money(BOB, 500)
    trade(ALICE, BOB, make.asset(ALICE, quantity=3).pk, 31, amount=2, is_market=1)
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=200, quantity=1)

    held, delivered, *_ = transactions = history(BOB)

    assert [each["records"][0]["name"] for each in transactions] == [
        *("$2.00 (held for buy orders)", "2 × Hat 100", "$5.00", "1,200 Gold")
    ]
    assert held["records"][0]["context_action"] == "modify"
    assert (delivered["action_steamid"], delivered["commands"]) == (ALICE, [])
    assert delivered["action"].endswith("Community Market reference 31")


def test_the_period_excludes_its_start_and_includes_its_end():
    for seconds in 0.5, 1, 2.9, 3:
        with clock.at(NOON + timedelta(seconds=seconds)):
            make.asset(ALICE)
    start = int(NOON.timestamp())

    found = history(start=start, end=start + 2)

    assert [each["timestamp"] - start for each in found] == [2, 1]


def test_long_histories_take_the_same_queries_and_say_that_they_are_cut(
    monkeypatch, django_assert_num_queries
):
    monkeypatch.setattr(support_history, "MOST_RECORDS", 8)
    monkeypatch.setattr(support_history, "MOST_EVENTS", 8)
    asset_id = make.asset(ALICE).pk
    for reference in range(5):
        asset_id = trade(BOB, ALICE, trade(ALICE, BOB, asset_id, reference), reference)
    make.money(ALICE, 1)

    with django_assert_num_queries(7):
        transactions = history()
    with django_assert_num_queries(4):
        events = provenance(asset_id)

    for entries in transactions, events:
        assert len(entries) == 9
        assert "left out" in entries[-1]["action"]


def test_provenance_runs_back_to_the_mint_without_what_befell_the_rest_of_the_stack():
    stack = make.asset(ALICE, quantity=3)
    Player.objects.filter(pk=ALICE).update(name="Alice")
    make.money(BOB, 1000)
    bought = make.sale(ALICE, BOB, stack.pk).asset_id
    make.consumed(stack.pk)
    delivered = trade(BOB, CAROL, bought, 12)
    make.consumed(delivered)

    events = provenance(delivered)

    assert [(each["action"], each["ownerid"], each.get("steamid")) for each in events] == [
        ("Consumption", CAROL, None),
        ("Delivered by Steam", CAROL, BOB),
        ("Sent to Steam", BOB, None),
        ("Sale", BOB, ALICE),
        ("Grant", ALICE, None),
    ]
    assert events[-1]["owner"] == "Alice"
    assert events[-2]["data"] == f"1 × item {stack.pk} to item {bought}"
    assert call("SupportGetAssetHistory", contextid=2, assetid=5)["code"] == "not_found"


@pytest.mark.parametrize("method", ["HistoryExecuteCommand", "HistoryExecuteCommands"])
def test_an_undo_does_what_its_preview_said_once(sale, method):
    action = preview(sale.sale_id)
    assert (action["id"], action["optional"]) == (str(sale.asset_id), False)
    assert f"{BOB} gets $10.00." in action["note"]
    assert make.holdings(ALICE) == []
    StaleInventory.objects.all().delete()

    assert confirm(sale.sale_id, action, method)["summary"] == f"Sale {sale.sale_id} was undone"
    assert "already been reversed" in confirm(sale.sale_id, action, method)["error"]

    assert (make.holdings(ALICE), make.wallet(ALICE), make.wallet(BOB)) == ([(HAT, 1)], 0, 1000)
    assert "actorid 77" in Posting.objects.get(reverses=sale.sale_id).reason
    assert StaleInventory.objects.count() == 2
    assert history()[1]["commands"] == []


def test_an_undo_of_a_resold_item_needs_a_fresh_preview_and_unwinds_the_chain(sale):
    stale = preview(sale.sale_id)
    make.money(CAROL, 1000)
    make.sale(BOB, CAROL, sale.asset_id)

    assert confirm(sale.sale_id, stale)["code"] == "preview_outdated"
    assert make.holdings(CAROL) == [(HAT, 1)]
    assert confirm(sale.sale_id, preview(sale.sale_id))["success"]

    assert (make.holdings(ALICE), make.wallet(BOB), make.wallet(CAROL)) == ([(HAT, 1)], 1000, 1000)


def test_an_undo_that_would_mint_waits_for_a_supervisor(sale):
    trade(BOB, CAROL, sale.asset_id)
    action = preview(sale.sale_id)

    first, second = confirm(sale.sale_id, action), confirm(sale.sale_id, action)

    case = Case.objects.get(topic=Case.Topic.STEAM_SUPPORT_REQUEST, player=ALICE)
    assert first == second
    assert f"case {case.pk} waits" in first["summary"]
    assert "supervisor" in action["note"]
    assert (case.details["actorid"], make.holdings(ALICE)) == (77, [])

    Case.objects.update(closed_at=clock.now())
    assert confirm(sale.sale_id, action)["code"] == "request_closed"
    make.rolled_back(*(rollback.Step(*step) for step in case.details["steps"]))
    assert Asset.objects.held_by(ALICE).get().is_copy


@pytest.mark.parametrize("was_asked_of_0_1", [False, True])
def test_a_hijacked_buyer_is_refunded_for_an_item_that_is_gone(sale, was_asked_of_0_1):
    make.consumed(sale.asset_id)
    [action] = ok("GetHistoryCommandDetails", **undo_of(sale.sale_id, BOB))["actions"]
    assert f"{BOB} gets $10.00." in action["note"]
    chosen = {"command0": "Undo", "argument0": action["argument"]}
    ok("HistoryExecuteCommands", **undo_of(sale.sale_id, BOB), actorid=77, **chosen)
    if was_asked_of_0_1:
        Case.objects.update(details={"actorid": 77, "steps": [[sale.sale_id, True, False]]})

    Staff("supervisor").confirm(f"/admin/cases/{Case.objects.get().pk}/", approve="")

    assert (make.wallet(BOB), make.wallet(ALICE), make.holdings(ALICE)) == (1000, 0, [(HAT, 1)])


def test_an_undo_is_refused_for_a_stranger_a_steam_trade_or_no_chosen_action(sale):
    trade(BOB, ALICE, sale.asset_id)
    delivery = Posting.objects.get(kind=Kind.STEAM_DELIVERY).pk

    assert call("GetHistoryCommandDetails", **undo_of(sale.sale_id, CAROL))["code"] == "not_found"
    assert call("GetHistoryCommandDetails", **undo_of(delivery))["code"] == "cannot_roll_back"
    nothing_chosen = call("HistoryExecuteCommands", **undo_of(sale.sale_id), actorid=77)
    assert nothing_chosen["code"] == "invalid_input"


def test_the_offered_command_deletes_a_stack_once():
    stack = make.asset(ALICE, quantity=4)
    [context] = ok("GetContexts", steamid=ALICE, category="assets", commands="true")["contexts"]
    [command] = context["commands"]
    delete = {"steamid": ALICE, "contextid": 2, "actorid": 77, "assetid": stack.pk, "appid": None}

    assert call("ContextCommand", command="Add Item", **delete)["code"] == "unknown_command"
    assert call("ContextCommand", command=command["name"], **delete) == {"success": True}
    assert call("ContextCommand", command=command["name"], **delete)["code"] == "asset_not_held"

    assert make.holdings(ALICE) == []
    assert Posting.objects.get(kind=Kind.REMOVAL).actor == "Steam support agent 77"

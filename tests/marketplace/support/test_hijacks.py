"""Alice is the victim, Bob the accomplice, and Carol an honest buyer."""

from datetime import timedelta
from urllib.parse import urlencode

import pytest

from economy.base import clock
from economy.ledger import cases, holders
from economy.ledger.models import Asset, Case, Kind, Origin
from marketplace.support import hijacks
from marketplace.support.models import ApprovalRequest, LogEntry
from offers.models import Sale
from tests.support import make
from tests.support.asset_server import set_owned, set_unowned, trade
from tests.support.make import ALICE, BOB, CAROL, DAVE, HAT
from tests.support.staff import words

JUNK = 200
TRADES = f"/admin/players/{ALICE}/hijack/"
EVERYONE = (ALICE, BOB, CAROL, DAVE)


@pytest.fixture(autouse=True)
def _wallets():
    for steamid in EVERYONE:
        make.money(steamid, 5000)


def unwinding(*receipts):
    return f"{TRADES}unwind/?" + urlencode([("sale", each.sale_id) for each in receipts])


def dump():
    return make.sale(ALICE, BOB, make.asset(ALICE).pk, price=10)


def drain():
    return make.sale(BOB, ALICE, make.asset(BOB, JUNK).pk, price=4000)


def net_worths():
    return [make.wallet(each) - make.debt(each) for each in EVERYONE]


def test_dumps_resales_and_purchases_are_undone_in_one_step(agent):
    with clock.at(clock.now() - timedelta(days=5)):
        earlier = make.sale(DAVE, CAROL, make.asset(DAVE).pk, price=1234)
    before = net_worths()
    kept, resold, junk = dump(), dump(), drain()
    make.sale(BOB, CAROL, resold.asset_id, price=3000)
    make.money(BOB, -make.wallet(BOB))
    page = agent.get(TRADES)
    assert [each.sale.pk for each in page.context["trades"]] == [
        each.sale_id for each in (kept, resold, junk)
    ]
    assert f"{BOB} resold it to {CAROL} for $30.00" in words(page)
    assert "Far too low $0.10 $12.34" in words(page)

    agent.confirm(unwinding(kept, resold, junk))

    assert make.holdings(ALICE) == [(HAT, 1), (HAT, 1)]
    assert (make.wallet(ALICE), make.debt(ALICE), make.wallet(CAROL)) == (before[0], 0, before[2])
    assert (make.holdings(BOB), make.debt(BOB)) == ([(JUNK, 1)], 3800 + 2850 - 20)
    assert len(LogEntry.objects.get().posting_ids) == 4
    assert Sale.objects.get(reversal=None).pk == earlier.sale_id


def test_an_unticked_trade_stands(agent):
    honest, stolen = make.sale(ALICE, DAVE, make.asset(ALICE).pk), dump()

    agent.confirm(unwinding(stolen))

    assert Sale.objects.get(reversal=None).pk == honest.sale_id


def test_going_back_from_the_preview_keeps_the_ticks(agent):
    _, stolen = dump(), dump()
    assert agent.get(TRADES).text.count(" checked>") == 2

    page = agent.get(TRADES, {"sale": stolen.sale_id}).text

    assert page.count(" checked>") == page.count(f'Undo sale {stolen.sale_id}" checked>') == 1


def test_the_window_reaches_back_past_a_report_that_has_waited(agent):
    with clock.at(clock.now() - timedelta(days=20)):
        dump()
        cases.open_case(topic=Case.Topic.PLAYER_REPORT, key="1", steamid=ALICE, summary="Robbed")

    page = agent.read(TRADES)

    assert "Report from a player: Robbed" in page
    assert f"Sold 1 × Hat 100 to {BOB}" in page


def test_a_sale_of_other_players_cannot_be_ticked(agent):
    other = make.sale(CAROL, DAVE, make.asset(CAROL).pk)

    assert "No ticked trade" in words(agent.send(unwinding(other)))
    assert not LogEntry.objects.exists()


def test_a_resale_that_carried_two_stolen_items_is_reversed_once(agent):
    first, second = dump(), dump()
    stack, other = Asset.objects.filter(pk__in=[first.asset_id, second.asset_id])
    make.posting(Kind.MERGE, [BOB], lambda draft: draft.merge(other, stack, 1))
    make.sale(BOB, CAROL, stack.pk, amount=2)

    agent.confirm(unwinding(first, second))

    assert (make.holdings(ALICE), net_worths()) == ([(HAT, 1), (HAT, 1)], [5000] * 4)


def test_an_item_sold_back_to_the_victim_ends_with_her(agent):
    sold = dump()
    bought_back = make.sale(BOB, ALICE, sold.asset_id, price=4000)

    agent.confirm(unwinding(sold, bought_back))

    assert (make.holdings(ALICE), net_worths()) == ([(HAT, 1)], [5000] * 4)


def test_a_sale_already_reversed_is_passed_over(agent):
    first, second = dump(), dump()
    make.rolled_back(first.sale_id)
    assert "Reversed" in agent.read(TRADES)

    agent.confirm(unwinding(first, second))

    assert (make.holdings(ALICE), net_worths()) == ([(HAT, 1), (HAT, 1)], [5000] * 4)


def test_one_item_out_of_reach_sends_the_whole_unwinding_for_approval(agent, supervisor):
    kept, lost = dump(), dump()
    make.escrowed(lost.asset_id)

    agent.confirm(unwinding(kept, lost))
    assert make.holdings(ALICE) == []
    supervisor.confirm(f"/admin/requests/{ApprovalRequest.objects.get().pk}/", approve="")

    assert sorted(asset.is_copy for asset in Asset.objects.held_by(ALICE)) == [False, True]
    assert make.wallet(ALICE) == 5000


@pytest.mark.parametrize("lose", [make.consumed, make.escrowed])
def test_the_victim_is_refunded_for_junk_that_is_gone(supervisor, lose):
    junk = drain()
    lose(junk.asset_id)
    assert "Also left the account" in supervisor.read(TRADES)

    supervisor.confirm(unwinding(junk))

    assert (make.holdings(ALICE), net_worths()) == ([], [5000] * 4)


def test_what_steam_gave_back_is_not_listed_to_be_granted_again(agent):
    returned, lost = (make.escrowed(make.asset(ALICE).pk) for _ in range(2))

    def give_back(draft):
        draft.transfer(returned, holders.player(ALICE), 1, origin=Origin.TRADE)

    make.posting(Kind.STEAM_RETURN, [ALICE], give_back)

    assert [each.posting.pk for each in agent.get(TRADES).context["losses"]] == [lost.posting_id]


def still_lost(agent):
    events = agent.get(TRADES).context["losses"]
    return [line.what for event in events for line in event.lines]


@pytest.mark.parametrize("first_call_copies", [True, False])
def test_what_steam_support_restored_is_not_listed(agent, first_call_copies):
    stolen = trade(ALICE, BOB, make.asset(ALICE, quantity=5).pk, amount=5)
    assert still_lost(agent) == ["5 × Hat 100"]

    copy = set_unowned(BOB, stolen, 2, amount=3, leave_original=int(first_call_copies))
    set_owned(ALICE, copy["new_assetid"], 2, amount=3, leave_original=1)

    assert still_lost(agent) == ["2 × Hat 100"]


def test_what_support_has_granted_again_is_not_listed(agent, supervisor):
    make.consumed(make.asset(ALICE, quantity=3).pk, 3)

    supervisor.confirm(f"/admin/actions/grant/{ALICE}/", itemdefid=HAT, quantity=2)

    assert still_lost(agent) == ["1 × Hat 100"]


def test_junk_that_the_victim_was_refunded_for_is_not_listed(agent, supervisor):
    junk = drain()
    make.consumed(junk.asset_id)

    supervisor.confirm(unwinding(junk))

    assert still_lost(agent) == []


def test_an_item_bought_dumped_and_consumed_makes_one_copy_for_its_first_seller(supervisor):
    bought = make.sale(DAVE, ALICE, make.asset(DAVE).pk, price=2000)
    dumped = make.sale(ALICE, BOB, bought.asset_id, price=10)
    make.consumed(dumped.asset_id)

    supervisor.confirm(unwinding(bought, dumped))

    assert [make.holdings(each) for each in EVERYONE] == [[], [], [], [(HAT, 1)]]
    assert net_worths() == [5000, 4990, 5000, 5000]


def test_an_honest_sale_is_not_unwound_to_reach_an_item(supervisor):
    junk = drain()
    honest = make.sale(ALICE, CAROL, junk.asset_id, price=100)

    supervisor.confirm(unwinding(junk))

    assert Sale.objects.get(reversal=None).pk == honest.sale_id
    assert (make.wallet(ALICE), make.holdings(CAROL)) == (5095, [(JUNK, 1)])


@pytest.mark.parametrize(
    ("window", "complaint"),
    [
        ({"start": "yesterday"}, "Enter a valid date"),
        ({"start": "2030-01-02T00:00", "end": "2030-01-01T00:00"}, "must end after"),
        ({"start": "0001-01-01T00:00+14:00"}, "Enter a valid date"),
        ({}, "more than 1 trades"),
    ],
)
def test_a_bad_or_crowded_window_is_explained(agent, monkeypatch, window, complaint):
    monkeypatch.setattr(hijacks, "MOST_TRADES", 1)
    dump(), drain()

    assert complaint in agent.read(TRADES, **window)

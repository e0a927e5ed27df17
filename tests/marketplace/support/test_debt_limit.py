"""An agent's puppets spend what they got, so that taking it back leaves debt."""

from itertools import count

import pytest

from economy.ledger.debt_limit import allowances
from economy.ledger.debt_limit.models import AgentDebt
from economy.ledger.models import Case
from economy.store import tasks
from marketplace.support.models import ApprovalRequest, LogEntry
from tests.support import make, races, store
from tests.support.asset_server import ok
from tests.support.make import ALICE, HAT
from tests.support.staff import Staff, words

_steamids = count(ALICE + 1000)


@pytest.fixture(autouse=True)
def _limit(settings):
    settings.AGENT_DEBT_LIMIT_CENTS = 1500
    settings.MARKET_FEE_BPS = settings.PURCHASE_TRADE_LOCK_HOURS = 0


def spend(puppet, cents=1000):
    shop = next(_steamids)
    make.sale(shop, puppet, make.asset(shop).pk, price=cents)


def spent_sale(puppet):
    buyer = next(_steamids)
    make.money(buyer, 1000)
    sale = make.sale(puppet, buyer, make.asset(puppet).pk, price=1000)
    spend(puppet)
    return sale.sale_id


def spent_top_up(puppet, steam):
    order = store.topped_up(steam, puppet)
    spend(puppet)
    return order.pk


def spent_credit(puppet):
    credit = make.money(puppet, 1000)
    spend(puppet)
    return credit


WAYS = {
    "rollback": lambda puppet, _: f"postings/{spent_sale(puppet)}/rollback/",
    "unwinding": lambda puppet, _: f"players/{puppet}/hijack/unwind/?sale={spent_sale(puppet)}",
    "adjustment": lambda puppet, _: f"postings/{spent_credit(puppet)}/rollback/",
    "refund": lambda puppet, steam: f"actions/refund/{spent_top_up(puppet, steam)}/",
    "take-back": lambda puppet, steam: f"actions/take_back/{spent_top_up(puppet, steam)}/",
}


def scene(way="rollback", steam=None):
    """A new puppet, and the page that would leave them owing $10."""
    puppet = next(_steamids)
    return puppet, f"/admin/{WAYS[way](puppet, steam)}"


def debt_after(staff, way="rollback", steam=None):
    puppet, page = scene(way, steam)
    staff.confirm(page)
    return make.debt(puppet)


@pytest.mark.parametrize("way", WAYS)
def test_debt_past_the_limit_waits_for_a_supervisor(agent, supervisor, steam, way):
    assert debt_after(agent, way, steam) == 1000
    puppet, page = scene(way, steam)
    assert "$5.00 is left of your limit" in agent.read(page)
    refunds_before = len(steam.calls("RefundTxn"))

    agent.confirm(page)

    assert (make.debt(puppet), len(steam.calls("RefundTxn"))) == (0, refunds_before)
    request = ApprovalRequest.objects.get()
    assert LogEntry.objects.filter(pk__gte=request.entries.get().pk).count() == 1
    assert "$10.00 of new debt" in supervisor.read(f"/admin/requests/{request.pk}/")

    supervisor.confirm(f"/admin/requests/{request.pk}/", approve="")

    assert (make.debt(puppet), AgentDebt.objects.get().cents) == (1000, 1000)
    assert LogEntry.objects.latest("pk").posting_ids


def test_the_limit_is_each_agents_own_for_24_hours_and_no_supervisors(agent, supervisor, settings):
    settings.AGENT_DEBT_LIMIT_CENTS = 1000
    with store.later(hours=-24):
        assert debt_after(agent) == 1000
    with store.later(minutes=-1):
        assert debt_after(agent) == 0

    assert [debt_after(agent), debt_after(agent)] == [1000, 0]
    assert debt_after(Staff("agent", "colleague")) == 1000
    assert [debt_after(supervisor), debt_after(supervisor)] == [1000, 1000]


def test_what_leaves_no_debt_is_not_limited(agent, sale, steam, settings):
    settings.AGENT_DEBT_LIMIT_CENTS = 0

    agent.confirm(f"/admin/postings/{sale.sale_id}/rollback/")
    for action in "refund", "refund", "take_back":
        agent.confirm(f"/admin/actions/{action}/{store.topped_up(steam).pk}/")

    assert (make.wallet(ALICE), ApprovalRequest.objects.count()) == (0, 0)


def test_a_debit_makes_no_debt_at_all(agent):
    make.money(ALICE, 100)

    refusal = agent.send(f"/admin/actions/adjust/{ALICE}/", amount="-2", currency=1)

    assert ("Insufficient" in words(refusal), make.debt(ALICE)) == (True, 0)


@pytest.mark.parametrize("other", ["rollback", "refund"])
def test_two_requests_at_once_share_one_limit(agent, steam, monkeypatch, other):
    scenes = [scene("rollback"), scene(other, steam)]
    forms = [agent.open_form(page) for _, page in scenes]
    races.meet_before(monkeypatch, AgentDebt, "save")

    races.race(*forms)

    assert sorted(make.debt(puppet) for puppet, _ in scenes) == [0, 1000]
    assert ApprovalRequest.objects.count() == 1


@pytest.mark.parametrize(("steam_refunds", "left"), [(True, 900), (False, 1500)])
def test_a_refund_counts_whole_until_steam_has_answered(agent, steam, steam_refunds, left):
    order, actor = store.topped_up(steam), make.AGENT._replace(name="agent")
    steam.fail("RefundTxn", after_work=steam_refunds)
    steam.fail("QueryTxn", times=3)
    agent.send(f"/admin/actions/refund/{order.pk}/")
    assert allowances.left(actor) == 500

    spend(ALICE, 600)
    with store.later(minutes=1):
        tasks.heal_orders()

    assert allowances.left(actor) == left


def test_what_waits_in_escrow_counts_as_the_debt_that_it_may_become(agent, steam, settings):
    settings.AGENT_DEBT_LIMIT_CENTS = 599
    store.stock_shelves()
    order = store.bought(steam, ALICE, HAT)
    make.escrowed(*store.asset_ids(order))

    agent.confirm(f"/admin/actions/take_back/{order.pk}/")

    assert ApprovalRequest.objects.count() == 1


def undo_at_steam(actorid):
    puppet = next(_steamids)
    undo = {"steamid": puppet, "contextid": 2, "command": "Undo", "arguments": spent_sale(puppet)}
    [action] = ok("GetHistoryCommandDetails", **undo)["actions"]
    chosen = {"command0": "Undo", "id0": action["id"], "argument0": action["argument"]}
    ok("HistoryExecuteCommands", **undo, actorid=actorid, **chosen)
    return puppet


def test_steams_agents_are_limited_by_actorid_and_only_a_supervisor_decides(agent, supervisor):
    puppets = [undo_at_steam(actorid) for actorid in (7, 7, 8)]
    assert [make.debt(each) for each in puppets] == [1000, 0, 1000]
    page = f"/admin/cases/{Case.objects.get(summary__contains='debt limit').pk}/"

    assert "Waiting for a supervisor" in agent.read(page)
    assert agent.send(page, close="").status_code == 403
    supervisor.confirm(page, approve="")

    assert make.debt(puppets[1]) == 1000

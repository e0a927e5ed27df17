from datetime import timedelta

import pytest
from django.test import Client

from economy.base import clock
from economy.callbacks.models import CallbackLog
from economy.ledger import audit, cases
from economy.ledger.models import Case
from economy.store.models import Order
from marketplace import version
from offers import sweeps
from tests.support import asset_server, damage, make
from tests.support.make import ALICE, BOB


def test_a_quiet_day_says_so(agent):
    assert agent.read("/admin/").count("Not run yet") == 2
    audit.run_audit(), sweeps.sweep()

    page = agent.read("/admin/")

    for news in "The books hold", "On time", "Open cases: none", "Debts: none":
        assert news in page


def test_only_staff_are_shown_the_version(agent):
    assert f"Tradepost {version.current()}" in agent.read("/admin/")
    assert f"Tradepost {version.current()}" not in Client().get("/admin/login/").text


def test_jobs_that_stopped_are_overdue(agent):
    with clock.at(clock.now() - timedelta(days=1)):
        audit.run_audit(), sweeps.sweep()

    assert agent.read("/admin/").count("Overdue") == 2


@pytest.mark.damages_the_books
def test_a_failed_audit_lists_its_differences(agent):
    make.money(ALICE, 100)
    damage.behind_the_triggers("UPDATE ledger_balance SET available = 7")
    audit.run_audit()

    assert "the balance is 7, but the postings give 100" in agent.read("/admin/")


def test_all_that_needs_a_person_is_listed_and_nothing_else(agent, sale):
    make.money(ALICE, -600)
    make.rolled_back(sale.sale_id)
    report, chargeback = (
        cases.open_case(topic=topic, key="1", steamid=BOB, summary="Look")
        for topic in (Case.Topic.PLAYER_REPORT, Case.Topic.CHARGEBACK)
    )
    with clock.at(clock.now() - timedelta(days=2)):
        forgotten = make.escrowed(make.asset(BOB).pk)
    asset_server.set_unowned(BOB, make.asset(BOB).pk)
    asset_server.set_unowned(BOB, 12345, reference=2)
    failed = CallbackLog.objects.get(succeeded=False)
    held = Order.objects.create(player_id=BOB, total=99, status="held", check_at=clock.now())
    Order.objects.create(player_id=BOB, total=99, status="delivered")
    agent.confirm(f"/admin/actions/adjust/{BOB}/", amount="5", currency=1)

    excerpts = agent.get("/admin/").context["excerpts"]

    shown = {each.table.title: each.page.rows for each in excerpts}
    assert [str(each) for each in shown.pop("Waiting for a supervisor")] == [
        f"Credit $5.00 to {BOB}"
    ]
    assert [(each.player_id, each.debt) for each in shown.pop("Debts")] == [(ALICE, 600)]
    assert shown == {
        "Open cases": [report],
        "Chargebacks": [chargeback],
        "Stuck orders": [held],
        "Failed calls from Steam": [failed],
        "Long in Steam's escrow": [forgotten],
    }
    for each in excerpts:
        assert agent.get(each.address).context["page"].rows == each.page.rows
    assert "12345" in agent.read(f"/admin/calls/{failed.pk}/")

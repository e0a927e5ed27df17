"""An action's page is left open while things change. Its form does nothing, and says why."""

import html

import orjson
import pytest
from django.urls import reverse

from economy.catalog.models import WALLET, Currency
from economy.ledger import freezes
from economy.ledger.models import Asset
from economy.players.models import Player
from marketplace.support.models import ApprovalRequest, LogEntry
from tests.support import make, races, store
from tests.support.make import AGENT, ALICE, HAT
from tests.support.staff import Staff, account, words


def page_of(action, pk=ALICE):
    return reverse("admin:act", args=[action, pk])


def refused(response):
    assert response.status_code == 200 and "Nothing was done" in words(response)
    return words(response)


@pytest.fixture
def boss():
    make.money(ALICE, 1000)
    return Staff("supervisor", "boss")


def test_a_stack_that_has_changed_is_not_removed(boss):
    stack = make.asset(ALICE, quantity=5)
    send = boss.open_form(page_of("remove", stack.pk))
    make.consumed(stack.pk, 2)
    make.modified(stack.pk, tags=["quality:unusual"])
    told = refused(send(quantity=3))
    assert "Stack was “5 × Hat 100” and is “3 × Hat 100”; Tags was “None”" in told
    assert make.holdings(ALICE) == [(HAT, 3)]


def test_an_adjustment_rests_on_the_balance_of_its_own_currency(boss):
    gold = Currency.objects.create(id=2, name="Gold")
    send = boss.open_form(page_of("adjust"))
    make.money(ALICE, 5, gold.pk)
    assert "“0 Gold” and is “5 Gold”" in refused(send(amount="1", currency=gold.pk))
    assert send(amount="-10", currency=WALLET).status_code == 302
    assert make.wallet(ALICE) == 0


def test_the_page_that_refuses_can_be_sent_as_it_stands(boss):
    send = boss.open_form(page_of("adjust"))
    make.money(ALICE, 1)
    fresh = send(amount="5", currency=WALLET)
    shown = orjson.dumps(fresh.context["facts"]).decode()
    assert "Wallet was “$10.00” and is “$10.01”" in refused(fresh)
    assert html.escape(shown) in fresh.content.decode()
    assert send(amount="5", currency=WALLET, shown=shown).status_code == 302
    assert make.wallet(ALICE) == 1501


def test_two_people_on_one_ticket_grant_once(boss):
    make.itemdef()
    forms = [each.open_form(page_of("grant")) for each in (boss, Staff("supervisor"))]
    sent = races.race(*(lambda send=send: send(itemdefid=HAT, quantity=1) for send in forms))
    assert sorted(each.status_code for each in sent) == [200, 302]
    assert make.holdings(ALICE) == [(HAT, 1)]


def test_a_double_click_is_answered_as_one(boss):
    send = boss.open_form(page_of("adjust"))
    assert [send(amount="5", currency=WALLET).status_code for _ in range(2)] == [302, 302]
    assert make.wallet(ALICE) == 1500


def test_an_old_page_does_not_lift_a_newer_freeze_or_repeat_a_lifted_one(boss):
    freeze = boss.open_form(page_of("freeze"))
    boss.confirm(page_of("freeze"))
    unfreeze = boss.open_form(page_of("unfreeze"))
    boss.confirm(page_of("unfreeze"))
    refused(freeze())
    freezes.freeze(steamid=ALICE, actor=AGENT)
    refused(unfreeze())
    assert Player.objects.get(pk=ALICE).is_frozen


def test_an_old_page_does_not_switch_an_account_back_on():
    root, leaver = Staff("superuser"), account("agent")
    send = root.open_form(page_of("change_staff", leaver.pk))
    root.confirm(page_of("change_staff", leaver.pk), role="agent")
    assert "is “Switched off”" in refused(send(role="supervisor", is_active="on"))
    leaver.refresh_from_db()
    assert not leaver.is_active


def test_a_grant_is_not_approved_once_its_item_has_become_a_bundle(boss):
    make.itemdef(), make.itemdef(7)
    Staff("agent").confirm(page_of("grant"), itemdefid=HAT, quantity=1)
    address = reverse("admin:request", args=[ApprovalRequest.objects.get().pk])
    send = boss.open_form(address)
    make.itemdef(type="bundle", bundle="7x500")
    assert "is “Hat 100 (bundle of 7x500)”" in refused(send(approve=""))
    assert make.holdings(ALICE) == []
    assert send(reject="").status_code == 302


@pytest.mark.parametrize("shown", ["", "[", "[1]", "null"])
def test_a_damaged_field_is_refused(boss, shown):
    assert "This form was damaged" in words(boss.send(page_of("freeze"), shown=shown))
    assert not LogEntry.objects.exists()


def test_an_order_is_not_refunded_into_debt_that_the_page_did_not_show(agent, steam):
    store.stock_shelves()
    order = store.bought(steam, ALICE, HAT)
    send = agent.open_form(page_of("refund", order.pk))
    make.consumed(Asset.objects.held_by(ALICE).get().pk)
    assert "New debt was “$0.00” and is “$6.00”" in refused(send())
    assert (steam.calls("RefundTxn"), make.debt(ALICE)) == ([], 0)

from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection

from economy.base import clock
from economy.ledger import freezes
from economy.ledger.models import Case
from economy.players import api_keys, profiles, sign_ins
from economy.players.models import Notification, Player
from economy.players.security import history, sign_out
from marketplace.privacy.erasure import service
from marketplace.privacy.models import Erasure
from marketplace.reports import opening
from marketplace.reports.messages import Author
from marketplace.reports.models import Message
from marketplace.support.models import ApprovalRequest, LogEntry
from marketplace.webhooks import addresses, outbox
from marketplace.webhooks.models import Delivery
from offers.cart.models import CartLine
from offers.watchlist.models import Watch
from tests.support import make, reports
from tests.support.make import ALICE, BOB, HAT
from tests.support.staff import Staff, words

ERASE = f"/admin/actions/erase/{ALICE}/"


@pytest.fixture
def _webhooks(settings):
    """Deliveries are only queued here, and never sent."""
    settings.WEBHOOK_URLS = addresses.parse(["http://127.0.0.1/a", "http://127.0.0.1/b#discord"])


def tables_holding(text):
    """Whatever the column. The stand-in's tables are Steam's own copy."""
    ours = [each for each in connection.introspection.table_names() if "stand_in" not in each]
    query = " UNION ".join(
        f"SELECT '{table}' FROM {table} AS row WHERE row::text ILIKE %(text)s" for table in ours
    )
    with connection.cursor() as cursor:
        cursor.execute(query, {"text": f"%{text}%"})
        return {table for (table,) in cursor.fetchall()}


def erase_by_command(steamid=ALICE):
    call_command("erase_player", str(steamid), "--reason=ticket 7", stdout=StringIO())


@pytest.mark.usefixtures("_webhooks")
def test_no_table_keeps_a_trace_and_nobody_else_loses_one(visitors, traces):
    agent, supervisor = Staff("agent"), Staff("supervisor")
    case = Case.objects.filter(player=ALICE).earliest("pk")
    reply = f"Dear {traces[ALICE]['name']} of {traces[ALICE]['words']}"
    agent.confirm(f"/admin/actions/reply/{case.pk}/", reason=reply, last_read=0)
    for steamid in ALICE, BOB:
        agent.confirm(f"/admin/actions/note/{steamid}/", reason="Seems honest")
        agent.confirm(f"/admin/actions/adjust/{steamid}/", amount="1", currency=1)
    supervisor.confirm(
        f"/admin/requests/{ApprovalRequest.objects.get(player=ALICE).pk}/", approve=""
    )
    Player.objects.filter(pk=ALICE).update(name="Formerly")
    agent.confirm(f"/admin/actions/grant/{ALICE}/", itemdefid=HAT, quantity=1)
    outbox.collect()
    hers = [*traces[ALICE].values(), "Formerly"]
    assert all(map(tables_holding, hers))
    assert "webhooks_delivery" in tables_holding(traces[ALICE]["words"])
    his = {trace: tables_holding(trace) for trace in traces[BOB].values()}
    holdings, deliveries = (make.wallet(ALICE), make.holdings(ALICE)), Delivery.objects.count()

    supervisor.confirm(ERASE, is_owner_confirmed="on")

    assert {trace: tables_holding(trace) for trace in hers} == {trace: set() for trace in hers}
    assert {trace: tables_holding(trace) for trace in his} == his
    assert (make.wallet(ALICE), make.holdings(ALICE)) == holdings
    assert Delivery.objects.count() == deliveries
    for rows, whose in (Notification, "player"), (Watch, "player"), (CartLine, "buyer"):
        assert set(rows.objects.values_list(whose, flat=True)) == {BOB}
    assert [reports.is_signed_in(each) for each in visitors.values()] == [False, True]
    assert f"Note on {ALICE} Seems honest" in agent.read("/admin/log/")
    assert "Personal data erased" in agent.read(f"/admin/players/{ALICE}/")
    with pytest.raises(DatabaseError, match="Cannot update"):
        LogEntry.objects.update(summary="")


@pytest.mark.usefixtures("_webhooks")
def test_a_webhook_that_was_being_worded_holds_nothing_either(monkeypatch):
    opening.report_problem(Author(ALICE), text="I live at Elm Street")
    word = outbox._deliveries_of

    def word_then_erase(events):
        worded = word(events)
        erase_by_command()
        return worded

    monkeypatch.setattr(outbox, "_deliveries_of", word_then_erase)
    outbox.collect()

    assert (Delivery.objects.count(), tables_holding("Elm Street")) == (2, set())


def test_the_profile_is_not_fetched_again_until_the_player_asks(steam):
    steam.account(ALICE, name="Alice")
    reports.report(reports.browser(steam, ALICE))
    key = api_keys.issue_key(steamid=ALICE)
    erase_by_command()

    Staff("viewer").read(f"/admin/players/{ALICE}/")
    profiles.refresh_due()
    alice = reports.browser(steam, ALICE)
    profiles.refresh_due()

    assert steam.calls("GetPlayerSummaries") == []
    assert alice.open(f"/my/cases/{Case.objects.get().pk}/").text.count("Erased") == 2
    with pytest.raises(api_keys.InvalidApiKey):
        api_keys.find_key(key)
    alice.send(alice.open("/my/privacy/").form("/restore-profile"))
    profiles.refresh_due()
    assert Player.objects.get().name == "Alice"


def test_an_agent_asks_and_a_supervisor_decides():
    opening.report_problem(Author(ALICE), text="Please erase me")
    assert Staff("viewer").send(ERASE).status_code == 403
    Staff("agent").confirm(ERASE)
    assert (Erasure.objects.count(), Message.objects.get().text) == (0, "Please erase me")

    Staff("supervisor").confirm(f"/admin/requests/{ApprovalRequest.objects.get().pk}/", approve="")

    assert Erasure.objects.get().actor == "agent, approved by supervisor"
    assert Message.objects.get().text == ""


def sign_the_owner_out():
    history.record(Player.objects.get(pk=ALICE), address="203.0.113.7", user_agent="")
    sign_out.everywhere(steamid=ALICE, epoch=0, sign_in_id=None, revokes_keys=False)


THEFTS = {
    "sold": lambda: make.sale(ALICE, BOB, make.asset(ALICE).pk),
    "bought": lambda: make.sale(BOB, ALICE, make.asset(BOB).pk),
    "sent to Steam": lambda: make.escrowed(make.asset(ALICE).pk),
    "listed": lambda: make.listed(ALICE),
    "signed the owner out": sign_the_owner_out,
}
LASTING = {
    "offered": lambda: make.offer(ALICE, make.listed(BOB)),
    "frozen": lambda: freezes.freeze(steamid=ALICE, actor=make.AGENT),
}


@pytest.mark.parametrize("deed", THEFTS | LASTING)
def test_what_a_thief_would_do_makes_erasure_wait_a_week(deed):
    for steamid in ALICE, BOB:
        make.money(steamid, 1000)
    (THEFTS | LASTING)[deed]()

    def is_erased_after(days):
        with clock.at(clock.now() + timedelta(days=days)):
            try:
                service.erase(steamid=ALICE, actor=make.AGENT, reason="why")
            except service.MayBeThief:
                return False
        return True

    assert (is_erased_after(6), is_erased_after(8)) == (False, deed in THEFTS)


def test_a_confirmation_does_not_cover_what_happens_after_the_page_opened():
    sign_ins.admit(steamid=ALICE)
    supervisor = Staff("supervisor")
    send = supervisor.open_form(ERASE)
    make.listed(ALICE)

    assert "has changed since the page opened" in words(send(is_owner_confirmed="on"))
    assert "a thief may be asking" in words(supervisor.open_form(ERASE)())
    assert not Erasure.objects.exists()


def test_nobody_erases_while_a_theft_is_looked_into():
    sign_ins.admit(steamid=ALICE)
    alarm = opening.report_theft(Author(ALICE), epoch=0, text="It was not me")

    refused = Staff("superuser").send(ERASE, is_owner_confirmed="on")

    assert f"First close case {alarm.case_id}" in words(refused)
    with pytest.raises(CommandError, match="may be evidence"):
        erase_by_command()
    assert Message.objects.get().text == "It was not me"


def test_a_mistyped_id_makes_no_player():
    with pytest.raises(CommandError, match="There is no player"):
        erase_by_command()
    assert not Player.objects.exists()

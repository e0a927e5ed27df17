from datetime import timedelta

import time_machine

from economy.base import clock
from economy.ledger import cases
from economy.ledger.models import Case
from marketplace.reports.models import Message
from tests.support import make
from tests.support.make import ALICE, BOB, CAROL, DAVE
from tests.support.reports import answer, browser, report
from tests.support.staff import Staff, words


def test_every_line_of_the_statement_can_be_reported_by_its_owner_alone(alice, bob):
    sale = make.sale(ALICE, BOB, make.asset(ALICE).pk, price=1000).sale_id
    others = make.money(CAROL, 700)
    links = [each for each in bob.open("/my/wallet/").values("a", "href") if "/new/" in each]
    assert len(links) == 2

    page = bob.send(bob.open(links[0]).form("/send"), text="Wrong <b>hat</b>")

    for shown in "Bought: Hat 100, $10.00", "Waiting for support", "Wrong <b>hat</b>":
        assert shown in page
    assert "Sold: Hat 100, $10.00" in report(alice, posting_id=sale)
    form = bob.open(links[0]).form("/send")
    for posting_id in others, 10**30:
        bob.open(f"/my/cases/new/{posting_id}/", 404)
        sent = bob.post(form, action=f"/my/cases/new/{posting_id}/send", text="Mine")
        assert sent["X-Error-Code"] == "not_found"
    assert list(Case.objects.values_list("cents_at_stake", flat=True)) == [1000, 1000]


def test_an_item_sold_for_nothing_is_at_stake_for_what_it_goes_for(alice, bob):
    theft = make.sale(ALICE, BOB, make.asset(ALICE, quantity=2).pk, price=3, amount=2).sale_id
    for buyer in range(DAVE, DAVE + 6):
        make.money(buyer, 5000)
        make.sale(buyer + 100, buyer, make.asset(buyer + 100).pk, price=5000)

    report(alice, posting_id=theft)

    assert Case.objects.get().cents_at_stake == 2 * 5000


def test_a_line_reported_twice_is_one_case(bob):
    credit = make.money(BOB, 5)
    report(bob, "Once", credit)

    page = report(bob, "Twice", credit)

    assert ("Once" in page, "Twice" in page, Case.objects.count()) == (True, True, 1)


def test_the_player_reads_replies_and_never_notes_or_names(alice):
    agent = Staff("agent", "robin")
    report(alice)
    case = Case.objects.get()
    desk_page = f"/admin/cases/{case.pk}/"
    agent.confirm(f"/admin/actions/case_note/{case.pk}/", reason="Smells of fraud")
    agent.confirm(f"/admin/actions/reply/{case.pk}/", reason="Which hat?")

    news = alice.open("/my/notifications/")
    assert f"Support replied in case {case.pk}." in news
    assert f"/my/cases/{case.pk}/" in news.values("a", "href")
    assert "Support replied" in alice.open("/my/cases/")
    assert "Waiting for the player" in agent.read("/admin/")

    assert "Waiting for support" in answer(alice, case, "The red one")
    assert "Player answered" in agent.read("/admin/")
    at_desk = agent.read(desk_page)
    assert "Note, staff only robin" in at_desk
    assert "Reply, sent to the player robin" in at_desk
    assert "Written since the freeze" not in at_desk

    agent.confirm(desk_page, close="", reason="Fraud it was")
    page = alice.open(f"/my/cases/{case.pk}/")
    assert ("Which hat?" in page, "Closed" in page) == (True, True)
    assert not any(secret in page.html.lower() for secret in ("fraud", "robin"))
    assert f"Support closed case {case.pk}." in alice.open("/my/notifications/")


def test_a_player_sees_only_the_cases_that_they_opened(alice, bob):
    report(bob, "Secret of Bob's")
    form = report(alice).form("/answer")
    for topic in Case.Topic:
        cases.open_case(topic=topic, key="1", steamid=ALICE, summary="Secret of the desk's")

    assert "Secret" not in alice.open("/my/cases/")
    for case in Case.objects.filter(summary__startswith="Secret"):
        alice.open(f"/my/cases/{case.pk}/", 404)
        sent = alice.post(form, action=f"/my/cases/{case.pk}/answer", text="Hello")
        assert sent["X-Error-Code"] == "not_found"
    assert Staff("agent").send(f"/admin/actions/reply/{case.pk + 99}/").status_code == 404


def test_an_agent_with_an_old_page_cannot_bury_an_answer(alice):
    agent = Staff("agent")
    report(alice)
    case = Case.objects.get()
    close = agent.open_form(f"/admin/cases/{case.pk}/")
    reply = agent.open_form(f"/admin/actions/reply/{case.pk}/")
    answer(alice, case, "And another thing")

    refused = words(close(close=""))
    reply(reason="All done")

    assert "The player has written since" in refused
    assert "And another thing" in refused
    assert "Player answered" in agent.read("/admin/cases/")


def test_an_answer_reopens_a_case_for_a_week(alice):
    agent = Staff("agent")
    form = report(alice).form("/answer")
    case = Case.objects.get()
    agent.confirm(f"/admin/cases/{case.pk}/", close="")

    assert "Waiting for support" in alice.send(form, text="Not fixed")
    assert "Player answered" in agent.read("/admin/cases/")

    agent.confirm(f"/admin/cases/{case.pk}/", close="")
    with time_machine.travel(clock.now() + timedelta(days=8)):
        assert alice.post(form, text="Still not")["X-Error-Code"] == "case_closed"


def test_five_reports_a_day(alice):
    form = alice.open("/my/cases/new/").form("/send")

    codes = [alice.post(form, text=f"Problem {n}").get("X-Error-Code") for n in range(6)]

    assert codes == [None] * 5 + ["too_many_reports"]
    with time_machine.travel(clock.now() + timedelta(hours=25)):
        assert "Support has your report" in alice.send(form, text="Tomorrow")


def test_a_thief_cannot_use_up_the_owners_turn_to_write(steam):
    thief, owner = browser(steam, ALICE), browser(steam, ALICE)
    form = report(thief).form("/answer")

    codes = [thief.post(form, text=f"Noise {n}").get("X-Error-Code") for n in range(10)]

    assert codes == [None] * 9 + ["too_many_messages"]
    assert "Support has your message" in answer(owner, Case.objects.get(), "That was not me")


def test_bad_text_is_refused_and_a_resent_form_acts_once(alice):
    form = alice.open("/my/cases/new/").form("/send")
    for text in "", " \r\n", "a\x00", "a" * 2001:
        assert alice.post(form, text=text)["X-Error-Code"] == "invalid_input"

    for _ in range(2):
        alice.send(form, text="a\r\n" * 1000)

    assert Message.objects.count() == 1

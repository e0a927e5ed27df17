from django.test import Client
from django.urls import reverse

from economy.pauses import gate, service
from marketplace.support.models import LogEntry
from offers.statistics import roll_ups
from tests.support import make, store
from tests.support.make import AGENT, ALICE, BOB, HAT
from tests.support.staff import words
from tests.support.visitors import Visitor

PAGE = "/admin/pauses/"


def pause(what, item=None):
    return service.pause(what=what, itemdefid=item, actor=AGENT, reason="<b>A secret</b>")[0]


def test_a_supervisor_goes_from_a_surge_to_a_pause_and_resumes(supervisor, agent):
    make.asset(ALICE, quantity=4000)
    roll_ups.roll_up()
    link = f"{PAGE}?item={HAT}"
    assert link in supervisor.get("/admin/economy/").text
    assert f'name="item" value="{HAT}"' in supervisor.get(link).text

    supervisor.confirm(link, what="all", item=HAT)

    assert "are paused for Hat 100." in agent.read("/admin/")
    assert "The store, for Hat 100 ticket 7supervisor" in agent.read(PAGE)
    supervisor.confirm(PAGE, resume="", pause=[each.pk for each in gate.in_force()], reason="Fixed")
    assert "Nothing is paused" in agent.read(PAGE)
    logged = LogEntry.objects.order_by("pk").values_list("action", "staff__username", "reason")
    assert list(logged) == [("pause", "supervisor", "ticket 7"), ("resume", "supervisor", "Fixed")]


def test_an_old_page_does_not_resume_a_newer_pause(supervisor):
    first = pause("market")
    send = supervisor.open_form(PAGE)
    service.resume(what="market", actor=AGENT, reason="Fixed")
    second = pause("market")

    assert "was resumed after this page was opened" in words(send(resume="", pause=first.pk))
    assert list(gate.in_force()) == [second]


def test_a_bad_form_is_explained(supervisor):
    pause("store")

    assert "There is no item 5" in words(supervisor.send(PAGE, what="all", item=5))
    assert "Tick at least one" in words(supervisor.send(PAGE, resume=""))
    assert supervisor.get(PAGE, {"item": "x"}).status_code == 400
    assert "<b>A secret" not in supervisor.get(PAGE).text
    assert (gate.in_force().count(), LogEntry.objects.count()) == (1, 0)


def test_players_see_a_banner_without_the_reason_or_a_hidden_name():
    make.itemdef(HAT, name="<i>Hat")
    make.itemdef(1, name="A secret", hidden=True)
    visitors = Client(), Visitor(BOB).client
    assert not any("paused" in each.get("/").text for each in visitors)

    pause("store"), pause("market", HAT), pause("market", 1)

    for page in (each.get("/").text for each in visitors):
        assert (
            "The store is paused. The market is paused for &lt;i&gt;Hat and 1 other item." in page
        )
        assert "A secret" not in page


def test_a_player_back_from_steam_is_told_that_nothing_was_charged(steam):
    store.stock_shelves()
    order = store.approved(steam)
    pause("store", HAT)

    page = Visitor(ALICE).client.get(reverse("store_return", args=[order.pk]), follow=True)

    assert "This purchase is paused. Nothing was charged." in words(page)
    assert make.holdings(ALICE) == []

import re

import pytest
from django.db import OperationalError
from django.test import Client

from economy.events import reading
from economy.events.writing import emit
from marketplace.site.live import changes, watching
from offers import haggling
from tests.support import make
from tests.support.environment import UNREACHABLE_URL
from tests.support.make import ALICE, BOB, CAROL, HAT
from tests.support.visitors import Visitor


@pytest.fixture(autouse=True)
def _a_new_process(monkeypatch):
    monkeypatch.setattr(changes, "of_process", changes.Changes())
    monkeypatch.setattr(changes, "FRESH_SECONDS", 0)


class OpenPage:
    def __init__(self, path, steamid=None):
        html = Visitor(steamid).client.get(path).text
        self.ticket, self.cursor = re.search(r'ticket="(.*?)" data-cursor="(\d+)"', html).groups()

    def has_changed(self):
        """It sends no cookie."""
        answer = Client().get("/live", {"ticket": self.ticket, "after": self.cursor}).json()
        self.cursor = answer["cursor"]
        return answer["changed"]


def test_each_page_hears_once_of_what_it_shows_and_of_nothing_else(settings):
    settings.REDIS_URL = UNREACHABLE_URL.replace("http", "redis")
    make.itemdef(HAT), make.itemdef(7)
    make.money(BOB, 1000)
    pages = {
        "market": OpenPage("/"),
        "hat": OpenPage(f"/market/{HAT}"),
        "another item": OpenPage("/market/7"),
        "seller": OpenPage("/my/offers/", ALICE),
        "buyer": OpenPage("/store/", BOB),
        "stranger": OpenPage("/my/wallet/", CAROL),
    }

    def changed():
        return {name for name, page in pages.items() if page.has_changed()}

    changed()
    listed = make.listed(ALICE)
    assert changed() == {"market", "hat", "seller"}
    offer = make.offer(BOB, listed)
    assert changed() == {"seller", "buyer"}
    haggling.accept_offer(seller=ALICE, offer_id=offer.pk)
    assert changed() == {"market", "hat", "seller", "buyer"}
    assert changed() == set()


def test_a_change_just_before_the_first_poll_is_heard_and_an_old_one_is_not(monkeypatch):
    monkeypatch.setattr(watching, "OVERLAP", watching.OVERLAP * 0)
    make.money(BOB, 5)
    reading.head()
    alices, bobs = OpenPage("/my/wallet/", ALICE), OpenPage("/my/wallet/", BOB)
    make.money(ALICE, 5)
    assert (alices.has_changed(), bobs.has_changed()) == (True, False)


def test_a_poll_asks_nothing_of_the_database(monkeypatch, django_assert_num_queries):
    monkeypatch.setattr(changes, "FRESH_SECONDS", 60)
    page = OpenPage("/", ALICE)
    page.has_changed()
    with django_assert_num_queries(0):
        assert not page.has_changed()


@pytest.mark.parametrize("limit", ["MOST_READ_AT_ONCE", "MOST_REMEMBERED"])
def test_a_change_that_a_flood_pushed_out_is_still_heard(monkeypatch, limit):
    monkeypatch.setattr(changes, limit, 2)
    page = OpenPage("/my/wallet/", ALICE)
    page.has_changed()
    for steamid in ALICE, 1, 2, 3:
        emit("flood", players=[steamid])
    assert [page.has_changed(), page.has_changed()] == [True, False]


def test_news_waits_out_a_database_that_is_down(monkeypatch):
    def fail():
        raise OperationalError

    page = OpenPage("/my/wallet/", ALICE)
    make.money(ALICE, 5)
    with monkeypatch.context() as patch:
        patch.setattr(reading, "head", fail)
        assert not page.has_changed()
    assert page.has_changed()


def test_a_ticket_cannot_be_turned_on_another_player(client):
    ticket = OpenPage("/my/wallet/", ALICE).ticket
    for query in (
        {"ticket": ticket.replace(str(ALICE), str(BOB)), "after": 1},
        {"ticket": ticket, "after": "soon"},
        {"ticket": ticket},
        {},
    ):
        assert client.get("/live", query).status_code == 400


def test_a_redraw_leaves_a_forms_answer_for_the_page_that_follows_it():
    make.money(BOB, 1000)
    make.offer(BOB, make.listed(ALICE))
    bob = Visitor(BOB)
    bob.post(bob.open("/my/offers/sent/").form("/remove"))
    assert "is removed" not in bob.client.get("/frame/", headers={"X-Live": "1"}).text
    assert "is removed" in bob.client.get("/my/offers/sent/").text

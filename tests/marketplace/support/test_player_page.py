from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from economy.base import clock
from economy.catalog import currencies
from economy.players.models import Player
from marketplace.support.pages import common, records
from offers import buy_orders
from tests.support import make
from tests.support.make import ALICE, BOB, HAT
from tests.support.staff import words

PAGE = f"/admin/players/{ALICE}/"


def test_it_shows_what_the_player_has_owes_lists_and_bids(agent, sale):
    currencies.define_currency(currency_id=2, name="Gems", tradable=True)
    make.rolled_back(credit := make.money(ALICE, 1200, 2))
    make.money(ALICE, 1500, 2)
    make.itemdef(200, name="Boots")
    buy_orders.place(buyer=ALICE, itemdefid=200, price=150, quantity=2)
    make.offer(ALICE, make.listed(BOB, itemdefid=300), price=123)
    listed = make.listed(ALICE, price=777)
    agent.confirm(f"/admin/actions/note/{ALICE}/", reason="Phoned twice")

    page = agent.read(PAGE)

    for fact in (
        *("Balance$6.50", "Held for buy orders$3.00", "Debt$0.00", "Gems1,500"),
        *(f"1 × Hat 100 asset {listed.pk}$7.77", "2 × Boots$1.50", "Hat 300 Active", "$1.23"),
        *("Notes Phoned twice", f"Balance adjustment #{credit} Reversed", "Store orders: none"),
    ):
        assert fact in page


def test_one_timeline_holds_all_four_doors_newest_first(agent, sale):
    make.escrowed(make.asset(ALICE).pk)
    agent.confirm(f"/admin/actions/freeze/{ALICE}/")

    frozen, *events = agent.get(PAGE).context["page"].rows

    assert str(frozen) == f"Freeze {ALICE}"
    assert [event.posting.door for event in events] == ["steam", "game", "market", "game"]


def test_the_timeline_s_pages_miss_and_repeat_nothing(agent, monkeypatch):
    monkeypatch.setattr(records, "TIMELINE_MOMENTS", 2)
    start, made = clock.now().replace(microsecond=0), []
    for minutes in 1, 2, 2, 2, 3, 4, 4, 5:
        with clock.at(start + timedelta(minutes=minutes)):
            made.append(make.money(ALICE, 100))

    pages = [agent.get(PAGE).context["page"]]
    while pages[-1].older:
        pages.append(agent.get(PAGE, {"before": pages[-1].older}).context["page"])

    assert len(pages) == 3
    assert [event.posting.pk for page in pages for event in page.rows] == made[::-1]


def test_a_long_list_goes_on_in_pages_of_its_own(agent, monkeypatch):
    monkeypatch.setattr(common, "PAGE_SIZE", 5)
    held = [make.asset(ALICE) for _ in range(8)]
    assert f'href="{PAGE}inventory/"' in agent.get(PAGE).text

    first = agent.get(f"{PAGE}inventory/").context["page"]
    second = agent.get(f"{PAGE}inventory/", {"before": first.older}).context["page"]

    assert ([*first.rows, *second.rows], second.older) == (held[::-1], None)


def test_more_history_costs_no_more_queries(agent, sale):
    def queries():
        make.money(BOB, 5000)
        make.offer(BOB, make.listed(ALICE))
        make.sale(ALICE, BOB, make.asset(ALICE).pk)
        agent.confirm(f"/admin/actions/note/{ALICE}/")
        with CaptureQueriesContext(connection) as captured:
            agent.get(PAGE)
        return len(captured)

    assert queries() == queries() == queries()


def test_what_players_and_studios_write_stays_text(agent, sale):
    markup = "<img src=x>{who}"
    Player.objects.filter(pk=ALICE).update(name=markup)
    make.itemdef(HAT, name=markup)
    make.modified(sale.asset_id, properties={markup: markup, "items": 1})
    agent.confirm(f"/admin/actions/note/{ALICE}/", reason=markup)

    for path in (
        *(PAGE, f"{PAGE}hijack/", f"/admin/actions/freeze/{ALICE}/", "/admin/log/"),
        *(f"/admin/assets/{sale.asset_id}/", f"/admin/postings/{sale.sale_id}/rollback/"),
        *(f"/admin/items/{HAT}/", "/admin/search/?q=<img src=x>{who}x"),
    ):
        response = agent.get(path, follow=True)
        assert "<img src=x>" not in response.text
        assert markup in words(response)


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/admin/players/1/", 404),
        (f"/admin/players/{10**40}/", 404),
        (f"{PAGE}wardrobe/", 404),
        (f"{PAGE}?before=noon", 400),
        (f"{PAGE}?before=0001-01-01T00:00%2B14:00", 400),
        (f"{PAGE}inventory/?before=-1", 400),
        (f"{PAGE}hijack/unwind/?sale=%00", 400),
        (f"/admin/log/?before={2**64 - 1}", 200),
        (f"/admin/actions/explode/{ALICE}/", 404),
    ],
)
def test_a_bad_address_gets_a_page_that_says_so(agent, sale, path, status):
    assert agent.get(path).status_code == status

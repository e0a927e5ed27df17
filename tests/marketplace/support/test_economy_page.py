import csv
import io

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from economy.base import clock
from marketplace.support.economy import charts
from offers import price_history
from offers.statistics import roll_ups
from tests.support import make
from tests.support.make import ALICE, BOB, HAT
from tests.support.staff import Staff, words
from tests.support.store import later

PAGE = "/admin/economy/"
ENDINGS = ("", "days.csv", "causes.csv", "items.csv", "item/100/", "item/100.csv", "currency/1/")


@pytest.fixture(autouse=True)
def _noon():
    with clock.at(clock.now().replace(hour=12)):
        yield


def count():
    roll_ups.roll_up()
    price_history.roll_up()


def table(staff, name, **query):
    return list(csv.DictReader(io.StringIO(staff.get(PAGE + name, query).content.decode()[1:])))


def test_a_viewer_reads_the_figures_and_a_stranger_does_not(sale):
    count()

    page = Staff("viewer").read(PAGE)

    assert "Credit in circulation$9.50$10.00 in, $0.50 out" in page
    assert "Volume$10.00in 1 sale" in page
    assert "Market fees$0.00$0.50-$0.50" in page
    assert "Hat 100 1 1 0 1$10.00$10.00" in page
    assert {Client().get(PAGE + ending).status_code for ending in ENDINGS} == {302}


def test_it_says_when_its_figures_are_not_fresh(agent, sale, monkeypatch):
    assert "Nothing has been counted yet" in agent.read(PAGE)
    monkeypatch.setattr(roll_ups, "BATCH_SIZE", 1)
    roll_ups.roll_up(budget_seconds=0)
    assert "still being counted" in agent.read(PAGE)
    with later(minutes=5):
        assert "Is the worker running?" in agent.read(PAGE)


def test_a_surge_stands_out_whatever_the_range(agent):
    make.asset(ALICE, quantity=4000)
    count()

    for path in PAGE, f"{PAGE}item/{HAT}/":
        assert "Hat 100: 4,000 today, against 0" in agent.read(path, to="2020-01-31")


def test_nothing_reads_the_journal_and_no_query_count_grows(agent, sale):
    def queries():
        count()
        with CaptureQueriesContext(connection) as captured:
            assert {agent.get(PAGE + ending).status_code for ending in ENDINGS} == {200}
        return [query["sql"] for query in captured]

    make.asset(ALICE, quantity=200)
    few = queries()
    make.money(BOB, 100)
    for itemdefid in range(1, 6):
        make.sale(ALICE, BOB, make.asset(ALICE, itemdefid, 200).pk, price=10)

    assert len(queries()) == len(few)
    assert not [sql for sql in few if "ledger_" in sql or "offers_sale" in sql]


def test_the_files_hold_the_figures_and_no_formula(agent, sale):
    make.itemdef(HAT, name=' =HYPERLINK("x"),\nÄ')
    count()
    today = str(clock.now().date())

    (day,) = table(agent, "days.csv", **{"from": today})

    assert list(day.values()) == [today, "1", "1000", "50", "2", "100.0", "1000", "50", "950"]
    for name in "items.csv", "causes.csv", f"item/{HAT}.csv":
        row = table(agent, name)[-1]
        assert row["name"].replace(" ", "") == '\'=HYPERLINK("x"),\nÄ'
        assert row["added"] == "1"


@pytest.mark.parametrize(
    ("address", "status", "complaint"),
    [
        ("?from=soon", 400, "must be a date"),
        ("?to=0001-01-01", 400, "must be a date"),
        ("?from=2001-01-01", 400, "from 1 to 366 days"),
        ("days.csv?from=9999-01-01", 400, "from 1 to 366 days"),
        (f"item/{10**30}/", 404, "There is no item"),
        ("currency/9.csv", 404, "There is no currency 9"),
        ("?page=x&to=9999-01-01", 200, "No item has been minted yet"),
    ],
)
def test_a_bad_address_is_explained(agent, address, status, complaint):
    response = agent.get(PAGE + address)

    assert response.status_code == status
    assert complaint in words(response)


def test_an_axis_writes_short_figures():
    labels = [charts.DOLLARS.short(each) for each in (0, 50, -200_000, 1_250_000, 3 * 10**8)]

    assert labels == ["$0", "$0.50", "$2,000", "$12.5k", "$3M"]

import csv
import io
from datetime import UTC, datetime

from economy.base import clock
from offers import buy_orders
from tests.support import make
from tests.support.make import ALICE, BOB, HAT

WALLET, EXPORT = "/my/wallet/", "/my/wallet/statement.csv"


def exported(visitor, **query):
    response = visitor.client.get(EXPORT, query)
    assert response.streaming
    text = b"".join(response.streaming_content).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text, newline="")))


def test_balance_held_funds_and_the_statement(alice, bob):
    make.sale(ALICE, BOB, make.asset(ALICE).pk, price=1000)
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=200, quantity=3)
    page = bob.open(WALLET)
    assert "Balance $84.00 Held $6.00" in page
    assert "−$6.00 +$6.00 held $84.00" in page
    assert "Debt" not in page
    assert "Sold, less a fee of $0.50" in alice.open(WALLET)


def test_a_debt_shows_in_the_wallet_and_on_every_page(alice, bob):
    sale = make.sale(ALICE, BOB, make.asset(ALICE).pk, price=1000)
    make.money(ALICE, -950)
    make.rolled_back(sale.sale_id)
    assert "Debt $9.50" in alice.open(WALLET)
    assert "This account owes $9.50." in alice.open("/")
    assert exported(alice)[0]["Change in debt"] == "9.50"


def test_the_days_bound_the_page_and_the_export(alice):
    for day in (1, 2, 3, 4):
        with clock.at(datetime(2026, 3, day, 23, 59, tzinfo=UTC)):
            make.money(ALICE, day)
    days = {"from": "2026-03-02", "to": "2026-03-03"}
    lines = alice.open(WALLET, **days).response.context["lines"].rows
    assert [line.change for line in lines] == [3, 2]
    assert [
        (row["Time (UTC)"], row["Change"], row["Balance"]) for row in exported(alice, **days)
    ] == [
        ("2026-03-03 23:59:00", "0.03", "0.06"),
        ("2026-03-02 23:59:00", "0.02", "0.03"),
    ]
    assert len(exported(alice, **{"from": "0001-01-01", "to": "9999-12-31"})) == 4


def test_days_that_make_no_sense_get_a_message(alice):
    for path in (WALLET, EXPORT):
        assert "Type a date as year-month-day" in alice.open(path, to="2026-02-30")
        backwards = {"from": "2026-03-02", "to": "2026-03-01"}
        assert "The first day comes after the last." in alice.open(path, **backwards)


def test_names_export_as_text_and_amounts_as_numbers(bob):
    formulas = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", " =1"]
    plain = ['Hat, "tall"\n=1', "Шляпа"]
    for itemdefid, name in enumerate(formulas + plain, start=1):
        make.itemdef(itemdefid, name=name)
        make.sale(ALICE, BOB, make.asset(ALICE, itemdefid).pk, price=150)
    rows = exported(bob)[-2::-1]
    assert [row["Item"] for row in rows] == [f"'{name}" for name in formulas] + plain
    assert {row["Change"] for row in rows} == {"-1.50"}

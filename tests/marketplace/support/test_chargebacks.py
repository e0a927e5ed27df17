"""Alice tops up with a stolen card, Bob is her accomplice, and Carol and Dave are honest.

The fee is 5% and marks last 72 hours.
"""

from urllib.parse import urlencode

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from economy.ledger.marks import trails
from economy.ledger.models import Asset, Case
from economy.store import tasks
from offers import buy_orders, listings
from tests.support import make, marks, store
from tests.support.make import ALICE, BOB, CAROL, DAVE, HAT
from tests.support.staff import words

JUNK, BOOTS = 200, 300
EVERYONE = (ALICE, BOB, CAROL, DAVE)


def sold(seller, buyer, price, itemdefid=HAT):
    return make.sale(seller, buyer, make.asset(seller, itemdefid).pk, price)


def charged_back(steam, order):
    """Return the address of the case."""
    steam.charge_back(order.pk)
    tasks.read_reports()
    return f"/admin/cases/{Case.objects.get(details__orderid=str(order.pk)).pk}/"


def hops(staff, case):
    return [(hop.sale.pk, hop.credit) for hop in staff.get(case).context["trail"].hops]


def unwinding(case, *receipts):
    return f"{case}unwind/?" + urlencode([("sale", each.sale_id) for each in receipts])


def outcome():
    """Each player's net worth and items."""
    return [
        (make.wallet(each) - make.debt(each), [item for item, _ in make.holdings(each)])
        for each in EVERYONE
    ]


@pytest.fixture
def order(steam):
    return store.topped_up(steam, ALICE, 10000)


@pytest.mark.parametrize("hours_before_spending", [0, 100])
def test_unwinding_leaves_everyone_as_before_the_top_up(steam, agent, order, hours_before_spending):
    make.money(DAVE, 700)
    with store.later(hours=hours_before_spending):
        sales = [sold(BOB, ALICE, 10000, JUNK), sold(CAROL, BOB, 9500)]
        buy_orders.place(buyer=CAROL, itemdefid=make.itemdef(BOOTS).pk, price=2000, quantity=1)
        boots = make.asset(DAVE, BOOTS)
        sales += listings.list_assets(seller=DAVE, asset_ids=[boots.pk], price=2000)
        with store.later(days=5):
            sold(CAROL, DAVE, 700, JUNK)  # Dave's own money
            case = charged_back(steam, order)
    assert make.debt(ALICE) == 10000
    assert hops(agent, case) == [(each.sale_id, each.price) for each in sales]
    assert f"{CAROL} still has $70.25 of it. {DAVE} still has $19.00 of it." in agent.read(case)

    agent.confirm(unwinding(case, *sales))

    assert outcome() == [(0, []), (0, [JUNK]), (665, [HAT]), (0, [JUNK, BOOTS])]
    assert not any(make.debt(each) or marks.of(each) for each in EVERYONE)
    assert not Asset.objects.held_by(CAROL).get().is_trade_locked
    assert "Preview the rollback" not in agent.read(case)


def test_a_players_page_says_how_much_is_marked(agent, order):
    sold(BOB, ALICE, 1000)
    [end] = marks.of(BOB)

    assert f"Marked until {end:%Y-%m-%d %H:%M}$9.50" in agent.read(f"/admin/players/{BOB}/")


def test_an_honest_seller_whose_sale_stands_keeps_the_money(steam, agent, order):
    junk, _ = sold(BOB, ALICE, 10000, JUNK), sold(CAROL, BOB, 9500)

    agent.confirm(unwinding(charged_back(steam, order), junk))

    assert outcome()[:3] == [(0, []), (-9500, [HAT, JUNK]), (9025, [])]


def test_thieves_get_nothing_back_for_what_they_used_up(steam, supervisor, order):
    junk, hat = sold(BOB, ALICE, 10000, JUNK), sold(CAROL, BOB, 9500)
    make.consumed(hat.asset_id)

    supervisor.confirm(unwinding(charged_back(steam, order), junk, hat))

    assert outcome()[:3] == [(0, []), (-9500, [JUNK]), (0, [HAT])]


def test_an_item_resold_after_its_lock_comes_back_and_its_buyer_is_refunded(steam, agent, order):
    make.money(DAVE, 8000)
    junk, hat = sold(BOB, ALICE, 10000, JUNK), sold(CAROL, BOB, 9500)
    with store.later(days=4):
        make.sale(BOB, DAVE, hat.asset_id, 8000)
        case = charged_back(steam, order)

    agent.confirm(unwinding(case, junk, hat))

    assert outcome() == [(0, []), (0, [JUNK]), (0, [HAT]), (8000, [])]


def test_credit_from_another_card_does_not_hide_the_trail(steam, agent, order):
    with store.later(minutes=1):
        store.topped_up(steam, DAVE, 10000)
    junk = sold(BOB, ALICE, 10000, JUNK)
    sold(BOB, DAVE, 10000, JUNK)
    hat = sold(CAROL, BOB, 9500)

    assert hops(agent, charged_back(steam, order)) == [(junk.sale_id, 10000), (hat.sale_id, 9500)]


def test_a_top_up_that_paid_for_an_earlier_chargeback_shows_that_ones_sales(steam, agent, order):
    second = store.topped_up(steam, ALICE, 10000)
    junk = sold(BOB, ALICE, 10000, JUNK)
    charged_back(steam, order)

    assert hops(agent, charged_back(steam, second)) == [(junk.sale_id, 10000)]


def test_only_sales_on_the_trail_can_be_unwound_from_the_case(steam, agent, order):
    make.money(ALICE, 500)
    own = sold(CAROL, ALICE, 500)
    case = charged_back(steam, order)

    assert "None of it was spent on the market" in agent.read(case)
    assert "No ticked sale is left" in words(agent.get(unwinding(case, own)))


def test_more_sales_and_sellers_cost_no_more_queries(steam, agent, order, monkeypatch):
    sold(BOB, ALICE, 10000)
    case = charged_back(steam, order)

    def queries(sellers):
        for seller in sellers:
            sold(seller, BOB, 100)
        agent.get(case)
        with CaptureQueriesContext(connection) as captured:
            agent.get(case)
        return len(captured)

    assert queries([CAROL]) == queries(range(1, 6))
    monkeypatch.setattr(trails, "MOST_PAYMENTS", 5)
    assert "too long to show whole" in agent.read(case)

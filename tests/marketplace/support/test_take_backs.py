import pytest

from economy.ledger.models import Case, Posting
from economy.store import refunds, tasks
from economy.store.fates import State
from tests.support import make, store
from tests.support.make import ALICE, BOB, HAT
from tests.support.staff import words
from tests.support.store import KIT


@pytest.fixture(autouse=True)
def _shelves(settings):
    settings.PURCHASE_TRADE_LOCK_HOURS = 0
    store.stock_shelves()


def taking_back(order):
    return f"/admin/actions/take_back/{order.pk}/"


def charge_back(agent, steam, order):
    steam.charge_back(order.pk)
    tasks.read_reports()


def refund_at_the_desk(agent, steam, order):
    agent.confirm(f"/admin/actions/refund/{order.pk}/")


def refund_at_steam(agent, steam, order):
    refunds.accept_steam_refund(orderid=order.pk, steamid=ALICE, is_forced=False)


def states(order):
    lines = refunds.inspect_order(orderid=order.pk, steamid=ALICE)
    return {fate.state for line in lines for fate in line.fates}


@pytest.mark.parametrize("follow", [charge_back, refund_at_the_desk, refund_at_steam])
def test_what_follows_a_take_back_adds_nothing(agent, steam, follow):
    make.money(ALICE, 70)
    order = store.bought(steam, ALICE, KIT, also=[(store.pack_id(5000), 1)])
    assert "Take back this order" in agent.read(f"/admin/orders/{order.pk}/")

    agent.confirm(taking_back(order))

    assert (make.wallet(ALICE), make.holdings(ALICE), steam.calls("RefundTxn")) == (70, [], [])
    assert states(order) == {State.REMOVED}
    assert "nothing left to take back" in words(agent.send(taking_back(order)))
    postings = Posting.objects.count()

    follow(agent, steam, order)

    assert (make.wallet(ALICE), make.debt(ALICE), Posting.objects.count()) == (70, 0, postings)
    is_disputed = follow is charge_back
    assert store.status_of(order) == ("charged_back" if is_disputed else "refunded")
    assert states(order) == {State.CHARGED_BACK if is_disputed else State.REFUNDED}
    assert Case.objects.filter(summary__contains="already taken").count() == is_disputed


def test_what_was_spent_is_owed_once_and_stays_unrefundable(agent, steam):
    order = store.topped_up(steam, ALICE, 5000)
    make.sale(BOB, ALICE, make.asset(BOB).pk, price=2000)
    assert "left with $20.00 of new debt" in agent.read(taking_back(order))
    assert make.wallet(ALICE) == 3000

    agent.confirm(taking_back(order))
    assert states(order) == {State.SPENT}
    charge_back(agent, steam, order)

    assert (make.wallet(ALICE), make.debt(ALICE), make.holdings(ALICE)) == (0, 2000, [(HAT, 1)])


def test_a_take_back_cannot_be_rolled_back_to_keep_goods_and_money(supervisor, steam):
    order = store.topped_up(steam)
    supervisor.confirm(taking_back(order))

    supervisor.open_form(f"/admin/postings/{order.lines.get().reversal_id}/rollback/")()

    assert make.wallet(ALICE) == 0


def test_the_adjustment_form_points_to_recent_top_ups(agent, steam):
    with store.later(days=-200):
        old = store.topped_up(steam)
    taken, recent, hat = store.topped_up(steam), store.topped_up(steam), store.bought(steam)
    agent.confirm(taking_back(taken))

    page = agent.get(f"/admin/actions/adjust/{ALICE}/").text

    assert [each for each in (old, taken, recent, hat) if taking_back(each) in page] == [recent]


def test_the_player_is_not_told_that_they_have_what_was_taken(agent, client, steam):
    order = store.topped_up(steam)
    agent.confirm(taking_back(order))
    steam.sign_in(client, ALICE)

    assert "Support has taken this order back" in client.get(f"/store/orders/{order.pk}/").text

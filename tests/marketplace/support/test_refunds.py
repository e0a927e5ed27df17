import pytest

from economy.store import refunds, tasks
from economy.store.models import Order
from marketplace.support.models import LogEntry
from tests.support import make, store
from tests.support.make import ALICE, HAT
from tests.support.staff import words


@pytest.fixture
def order(steam):
    store.stock_shelves()
    return store.bought(steam, ALICE, HAT)


def refunding(order):
    return f"/admin/actions/refund/{order.pk}/"


def outcomes():
    return list(LogEntry.objects.order_by("pk").values_list("outcome", flat=True))


def test_a_refund_returns_the_money_and_takes_the_goods_once(agent, steam, order):
    assert "1 × Hat 6.00 USD" in agent.read(f"/admin/orders/{order.pk}/")
    send = agent.open_form(refunding(order))

    assert send().status_code == 302
    assert "no payment to refund" in words(send())

    assert (store.status_of(order), make.holdings(ALICE)) == (Order.Status.REFUNDED, [])
    assert (len(steam.calls("RefundTxn")), outcomes()) == (1, ["asked_steam", "done"])
    assert LogEntry.objects.latest("pk").posting_ids == [order.lines.get().reversal_id]


@pytest.mark.parametrize(
    "finish",
    [
        lambda order: tasks.heal_orders(),
        lambda order: tasks.read_reports(),
        lambda order: refunds.accept_steam_refund(orderid=order.pk, steamid=ALICE, is_forced=False),
    ],
    ids=["the sweep", "a report", "RefundPurchase"],
)
def test_an_unconfirmed_refund_is_logged_and_so_is_its_end(agent, steam, order, finish):
    steam.fail("RefundTxn", after_work=True)
    steam.fail("QueryTxn", times=3)

    for _ in range(2):
        assert "has not confirmed it yet" in words(agent.send(refunding(order)))

    assert (make.holdings(ALICE), outcomes()) == ([(HAT, 1)], ["asked_steam"])
    assert "agent has asked for a refund" in agent.read(f"/admin/orders/{order.pk}/")

    with store.later(minutes=1):
        finish(order)
        finish(order)

    asked, done = LogEntry.objects.order_by("pk")
    assert (done.outcome, done.posting_ids) == ("done", [order.lines.get().reversal_id])
    assert (done.staff, done.reason, done.summary) == (asked.staff, asked.reason, asked.summary)

import pytest

from economy.ledger import audit
from economy.ledger.models import Move, Remedy
from economy.store.models import Order
from tests.support import make, store
from tests.support.damage import behind_the_triggers
from tests.support.make import ALICE, HAT


def differences():
    return audit.run_audit().first_differences


@pytest.mark.parametrize("status", [Order.Status.REFUNDED, Order.Status.CHARGED_BACK])
def test_a_reversed_order_whose_goods_were_never_taken_back_is_named(steam, status):
    order = store.bought(steam, ALICE, HAT, also=[(store.pack_id(500), 1)])

    Order.objects.update(status=status)
    found = differences()
    Order.objects.update(status=Order.Status.DELIVERED)

    start = f"Order {order.pk}: its payment went back, but"
    assert sorted(found) == [
        f"{start} 1 of the 1 units of item {HAT} were never taken back",
        f"{start} 500 of the 500 cents of credit were never taken back",
    ]


def test_a_remedy_that_took_no_credit_is_named(steam):
    order = store.topped_up(steam)
    unrelated = make.money(ALICE, 5)

    Remedy.objects.create(posting_id=unrelated, move=Move.objects.get(amount=1000), amount=1000)
    found = differences()
    behind_the_triggers("DELETE FROM ledger_remedy")

    assert found == [
        f"Order {order.pk}: posting {unrelated} stands for 1000 cents of its credit, but took 0"
    ]

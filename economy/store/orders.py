"""Finding orders, and recording where they stand."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.db.models import Q, QuerySet

from economy.base import clock
from economy.base.errors import NotFound, Refusal
from economy.ledger import cases, locks
from economy.ledger.debt_limit import allowances
from economy.ledger.models import Case
from economy.ledger.standings import Standing
from economy.store import errors
from economy.store.models import Order

TIME_TO_APPROVE = timedelta(hours=1)
# Longer than a call to Steam can last, so that the sweep leaves a live request alone.
TIME_TO_ANSWER = timedelta(seconds=30)
SHORTEST_PAUSE, LONGEST_PAUSE = timedelta(seconds=5), timedelta(hours=1)  # between two checks
STUCK_AFTER = timedelta(minutes=10)


class UnknownOrder(NotFound):
    code = "unknown_order"
    message = "There is no such order"


def get_order(orderid: int, *, steamid: int | None = None) -> Order:
    """With a `steamid`, another player's order is as unknown as one that does not exist."""
    order = Order.objects.filter(pk=orderid).first()
    if order is None or steamid not in (None, order.player_id):
        raise UnknownOrder
    return order


def stuck_orders() -> QuerySet[Order]:
    """Where money may have moved and the sweep has not been able to follow. Oldest first."""
    overdue = Q(changed_at__lte=clock.now() - STUCK_AFTER)
    unpaid = Q(status__in=(Order.Status.STARTING, Order.Status.AWAITING_APPROVAL))
    unsettled = Order.objects.filter(check_at__isnull=False).exclude(unpaid)
    return unsettled.filter(overdue | Q(status=Order.Status.HELD)).order_by("changed_at")


@contextmanager
def locked(order: Order) -> Iterator[Standing]:
    """A transaction in which `order` is up to date and nobody else can change it."""
    with locks.transaction():
        standing = locks.lock_player(order.player_id)
        order.refresh_from_db()
        yield standing


def update(order: Order, **fields: Any) -> None:
    """Write to a locked order."""
    if fields.get("status", order.status) != order.status:
        fields["changed_at"] = clock.now()
    for name, value in fields.items():
        setattr(order, name, value)
    order.save(update_fields=fields)


def has_expired(order: Order) -> bool:
    return clock.now() >= order.created_at + TIME_TO_APPROVE


def await_approval(order: Order) -> None:
    check_at = order.created_at + TIME_TO_APPROVE
    update(order, status=Order.Status.AWAITING_APPROVAL, check_at=check_at, problem="")


def close_unpaid(order: Order, why: errors.PurchaseRefused) -> None:
    """End a locked order if it is still open."""
    if order.is_open:
        is_expired = isinstance(why, errors.OrderExpired)
        status = Order.Status.ABANDONED if is_expired else Order.Status.FAILED
        update(order, status=status, problem=str(why), failure_code=why.code, check_at=None)


def stop_waiting(order: Order) -> None:
    """Steam has nothing more to say of a locked order. A held one is still tried again."""
    if order.refund_reason:
        allowances.settle(str(order), 0)
    update(order, refund_agent="", refund_reason="")
    if order.status != Order.Status.HELD:
        update(order, check_at=None, problem="" if order.is_delivered else order.problem)


def note_problem(order: Order, refusal: Exception) -> None:
    """Tell support why an order is still unsettled. No lock, since that may be the problem."""
    unsettled = Order.objects.filter(pk=order.pk, check_at__isnull=False)
    unsettled.exclude(status=Order.Status.HELD).update(problem=problem_in(refusal))
    order.refresh_from_db()


def problem_in(failure: Exception) -> str:
    if isinstance(failure, Refusal):
        return str(failure)
    return f"An unexpected {type(failure).__name__}; the server's log has the details"


def has_case(order: Order, event: str) -> bool:
    return Case.objects.filter(topic=Case.Topic.ORDER, key=f"{order.pk}:{event}").exists()


def open_case(
    order: Order, event: str, summary: str, *, topic: Case.Topic = Case.Topic.ORDER, **details: Any
) -> None:
    """One case for each order and sort of event."""
    cases.open_case(
        topic=topic,
        key=f"{order.pk}:{event}",
        steamid=order.player_id,
        summary=f"{order}: {summary}",
        cents_at_stake=0 if order.is_sandbox else sum(line.worth for line in order.lines.all()),
        orderid=str(order.pk),
        **details,
    )

"""What needs a person. Each list is read through a partial index, which holds little else."""

from datetime import timedelta

from django.db.models import F, QuerySet

from economy.base import clock
from economy.callbacks.models import CallbackLog
from economy.ledger.models import Asset, Balance, Case
from economy.store import orders
from economy.store.models import Order
from marketplace.support.models import ApprovalRequest

LONG_IN_ESCROW = timedelta(days=1)

# Plain `-pk` tempts PostgreSQL to walk a whole table backwards in search of the few matches.
NEWEST_FIRST = (F("pk") + 0).desc()


def open_cases() -> QuerySet[Case]:
    """The most at stake first."""
    waiting = Case.objects.filter(closed_at=None).select_related("player", "report")
    return waiting.order_by("-cents_at_stake", "-pk")


def chargebacks() -> QuerySet[Case]:
    return open_cases().filter(topic=Case.Topic.CHARGEBACK)


def other_cases() -> QuerySet[Case]:
    return open_cases().exclude(topic=Case.Topic.CHARGEBACK)


def waiting_requests() -> QuerySet[ApprovalRequest]:
    return ApprovalRequest.objects.filter(is_approved=None).select_related("staff")


def debts() -> QuerySet[Balance]:
    owing = Balance.objects.filter(debt__gt=0)
    return owing.select_related("player", "currency").order_by(NEWEST_FIRST)


def stuck_orders() -> QuerySet[Order]:
    return orders.stuck_orders().select_related("player").order_by(NEWEST_FIRST)


def long_in_escrow() -> QuerySet[Asset]:
    sent_long_ago = Asset.objects.in_escrow().filter(acquired_at__lt=clock.now() - LONG_IN_ESCROW)
    return sent_long_ago.prefetch_related("itemdef", "sender").order_by(NEWEST_FIRST)


def failed_calls() -> QuerySet[CallbackLog]:
    return CallbackLog.objects.filter(succeeded=False)

"""Sending what is due. Each address has a thread of its own, so a dead one delays no other.

A message that fails backs off, so it blocks none behind it. A receiver that keeps failing rests,
so a long queue is not tried against a server that is down.
"""

import logging
import threading
from datetime import datetime, timedelta

from django.conf import settings
from django.db import connection
from django.db.models import Exists, QuerySet

from economy.base import clock
from marketplace.webhooks import transport
from marketplace.webhooks.addresses import Address
from marketplace.webhooks.models import Delivery, Receiver

RETRY_SECONDS = (5, 30, 120, 600, 1800, 3600, 4 * 3600)  # the last repeats
REST_SECONDS = (0, 0, 5, 15, 30, 60)  # by failures in a row; likewise
TURN = timedelta(seconds=20)
LEASE = TURN + timedelta(seconds=4 * transport.TIMEOUT_SECONDS)
BATCH_SIZE = 100

logger = logging.getLogger(__name__)


def start() -> list[threading.Thread]:
    """Nobody need wait for the threads: what one leaves undone is due again after its lease."""
    threads = []
    for address in settings.WEBHOOK_URLS:
        now = clock.now()
        free = Receiver.objects.filter(pk=address.key, rests_until__lte=now, taken_until__lte=now)
        if free.filter(Exists(_due(address))).update(taken_until=now + LEASE):
            threads.append(threading.Thread(target=_take_turn, args=(address, now), daemon=True))
            threads[-1].start()
    return threads


def _due(address: Address) -> QuerySet[Delivery]:
    due = Delivery.objects.filter(receiver=address.key, due_at__lte=clock.now())
    return due.order_by("attempts", "pk")


def _take_turn(address: Address, began_at: datetime) -> None:
    try:
        _send_due(address, until=began_at + TURN)
        ours = Receiver.objects.filter(pk=address.key, taken_until=began_at + LEASE)
        ours.update(taken_until=began_at)
    except Exception:
        logger.exception("Sending webhooks to %s stopped", address.label)
    finally:
        connection.close()


def _send_due(address: Address, *, until: datetime) -> None:
    receiver = Receiver.objects.get(pk=address.key)
    while batch := list(_due(address)[:BATCH_SIZE]):
        for delivery in batch:
            if not receiver.rests_until <= clock.now() < until:
                return
            _attempt(address, receiver, delivery)


def _attempt(address: Address, receiver: Receiver, delivery: Delivery) -> None:
    failure = transport.post(address.url, message_id=delivery.message_id, body=delivery.body)
    if failure is None:
        delivery.delete()
        if receiver.failures_in_a_row:
            receiver.failures_in_a_row = 0
            receiver.save(update_fields=["failures_in_a_row"])
        return
    logger.warning("Webhook %s to %s failed: %s", delivery, address.label, failure.error)
    attempts = delivery.attempts + 1
    Delivery.objects.filter(pk=delivery.pk).update(
        attempts=attempts,
        last_error=failure.error,
        due_at=_after(RETRY_SECONDS, attempts, failure.retry_after_seconds),
    )
    if failure.is_of_receiver:
        receiver.failures_in_a_row += 1
        receiver.rests_until = _after(
            REST_SECONDS, receiver.failures_in_a_row, failure.retry_after_seconds
        )
        receiver.save(update_fields=["failures_in_a_row", "rests_until"])


def _after(waits: tuple[int, ...], failures: int, least_seconds: int) -> datetime:
    seconds = waits[min(failures, len(waits)) - 1]
    return clock.now() + timedelta(seconds=max(seconds, least_seconds))

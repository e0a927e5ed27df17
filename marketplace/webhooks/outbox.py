"""Turning events into deliveries, one for each address that wants them. It calls nobody."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import orjson
from django.conf import settings
from django.db import transaction
from django.db.models import Count, Min, Q, QuerySet

from economy.base import clock, sweeping
from economy.base.sql import to_json
from economy.events import reading
from economy.events.models import Event, Name
from economy.ledger.models import Case
from marketplace.webhooks import discord, messages
from marketplace.webhooks.addresses import Type
from marketplace.webhooks.models import FAILED, Cursor, Delivery, Receiver

BATCH_SIZE = 500
MOST_BATCHES = 20
GIVE_UP_AFTER = timedelta(days=3)
RETENTION = timedelta(days=30)


def collect() -> None:
    """With no address it only moves on, so that one added later gets no backlog."""
    reading.number_backlog()
    addresses, now = settings.WEBHOOK_URLS, clock.now()
    receivers = [Receiver(key=each.key, rests_until=now, taken_until=now) for each in addresses]
    Receiver.objects.bulk_create(receivers, ignore_conflicts=True)
    names = messages.EVENT_NAMES if addresses else ()
    for _ in range(MOST_BATCHES):
        after = _position()
        events, cursor = reading.read(after, count=BATCH_SIZE, names=names)
        if cursor == after:
            return
        parts = sweeping.in_halves(events, _deliveries_of, subject="The webhook of")
        with transaction.atomic():
            # Of two runs that read the same events, one moves the cursor.
            if Cursor.objects.filter(position=after).update(position=cursor):
                Delivery.objects.bulk_create(each for part in parts for each in part)
                # An erasure may have committed since these were worded.
                reword_cases([e.data["id"] for e in events if e.name == Name.CASE_OPENED])
        if len(events) < BATCH_SIZE:
            return


def reword_cases(case_ids: Sequence[int]) -> None:
    """Give what is yet to be sent about these cases the summary that each has now.

    Call it in a transaction. It locks the cursor, and so takes turns with `collect`.
    """
    if not case_ids:
        return
    list(Cursor.objects.select_for_update())
    for case in Case.objects.filter(pk__in=case_ids):
        waiting, data = Delivery.objects.filter(type=Type.CASE_OPENED), messages.of_case(case)
        said = discord.body(messages.Message("", case.opened_at, Type.CASE_OPENED, data))
        waiting.filter(body__startswith=f'{{"content":"New case {case.pk}: ').update(body=said)
        for delivery in waiting.filter(body__contains=f'"data":{{"id":{case.pk},'):
            body = to_json(orjson.loads(delivery.body) | {"data": data})
            waiting.filter(pk=delivery.pk).update(body=body)


def failures() -> QuerySet[Delivery]:
    """Those that can be sent again: their address is still in the settings."""
    keys = [each.key for each in settings.WEBHOOK_URLS]
    return Delivery.objects.filter(FAILED, receiver__in=keys)


def queues() -> dict[str, Any]:
    """By an address's key: how many wait, when the oldest was queued, and how many have failed."""
    is_waiting = Q(due_at__isnull=False)
    counted = Delivery.objects.values("receiver").annotate(
        waiting=Count("pk", filter=is_waiting),
        oldest=Min("queued_at", filter=is_waiting),
        failed=Count("pk", filter=FAILED),
    )
    return {each["receiver"]: each for each in counted}


def send_again(deliveries: QuerySet[Delivery]) -> int:
    """They start afresh, with the same ids. Return how many there were."""
    now = clock.now()
    Receiver.objects.filter(pk__in=deliveries.values("receiver")).update(
        rests_until=now, failures_in_a_row=0
    )
    return deliveries.update(queued_at=now, due_at=now, attempts=0, last_error="")


def prune() -> None:
    """Events too, since none may go before its deliveries are made."""
    now = clock.now()
    Delivery.objects.filter(queued_at__lt=now - RETENTION).delete()
    overdue = Delivery.objects.filter(queued_at__lt=now - GIVE_UP_AFTER)
    overdue.exclude(due_at=None).update(due_at=None)
    reading.prune(up_to=_position())


def _position() -> int:
    return Cursor.objects.get_or_create(pk=1, defaults={"position": reading.OLDEST})[0].position


def _deliveries_of(events: Sequence[Event]) -> list[Delivery]:
    now = clock.now()
    return [
        Delivery(
            receiver_id=address.key,
            message_id=message.id,
            type=message.type,
            body=discord.body(message) if address.is_discord else message.body(),
            queued_at=now,
            due_at=now,
        )
        for message in messages.of_events(events)
        for address in settings.WEBHOOK_URLS
        if message.type in address.types
    ]

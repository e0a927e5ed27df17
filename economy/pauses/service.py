"""Pausing and resuming, for the desk and the command line alike."""

from collections.abc import Collection
from functools import partial

from django.db import transaction

from economy.base import clock
from economy.base.errors import InvalidInput, NotFound
from economy.base.parsing import parse_reason
from economy.catalog.models import ItemDef
from economy.events import writing
from economy.events.models import Name
from economy.ledger import locks
from economy.ledger.actors import Actor
from economy.pauses import gate
from economy.pauses.models import Pause, Scope

ALL = "all"
CHOICES = (*Scope.values, ALL)


@locks.transaction()
def pause(*, what: str, itemdefid: int | None = None, actor: Actor, reason: str) -> list[Pause]:
    """Once the transaction has ended, nothing that this stops can still commit.

    Pausing what is paused adds a pause beside the first, so that each reason is kept.
    """
    scopes, itemdef, reason = scopes_of(what), find_item(itemdefid), parse_reason(reason)
    transaction.on_commit(partial(gate.wait_until_clear, scopes))
    writing.emit(Name.SITE_CHANGED)
    now = clock.now()
    return Pause.objects.bulk_create(
        Pause(scope=scope, itemdef=itemdef, paused_at=now, paused_by=actor.name, reason=reason)
        for scope in scopes
    )


def resume(*, what: str, itemdefid: int | None = None, actor: Actor, reason: str) -> list[Pause]:
    """End the pauses of that item or, with none named, those of every item. The others stay."""
    named = gate.in_force().filter(scope__in=scopes_of(what), itemdef=find_item(itemdefid))
    return end(pause_ids=[each.pk for each in named], actor=actor, reason=reason)


@locks.transaction()
def end(*, pause_ids: Collection[int], actor: Actor, reason: str) -> list[Pause]:
    """Return those of the pauses that were still in force."""
    reason = parse_reason(reason)
    ended = list(gate.in_force().filter(pk__in=pause_ids).select_for_update(of=["self"]))
    for each in ended:
        each.resumed_at, each.resumed_by, each.resume_reason = clock.now(), actor.name, reason
    Pause.objects.bulk_update(ended, ["resumed_at", "resumed_by", "resume_reason"])
    writing.emit(Name.SITE_CHANGED)
    return ended


def scopes_of(what: str) -> list[Scope]:
    if what not in CHOICES:
        raise InvalidInput(f"What to pause or resume must be one of {', '.join(CHOICES)}")
    return [scope for scope in Scope if what in (scope, ALL)]


def find_item(itemdefid: int | None) -> ItemDef | None:
    if itemdefid is None:
        return None
    itemdef = ItemDef.objects.filter(pk=itemdefid).first()
    if itemdef is None:
        raise NotFound(f"There is no item {itemdefid}")
    return itemdef

"""Tells Steam which of its cached copies are out of date. Any number of sweeps may run at once.

A sweep claims work by moving its `due_at` on, and commits that before it calls Steam. So it holds
no lock during the call, and the work comes due again whether the call fails or the sweep dies.
"""

import hashlib
import logging
import time
from datetime import datetime, timedelta
from http import HTTPStatus

from django.db import transaction

from economy.base import clock, sweeping
from economy.catalog.models import Currency, ItemDef
from economy.inventory import classes
from economy.inventory.classes import CONTEXT_ID
from economy.ledger.models import StaleInventory
from economy.steam import caches, web_api
from economy.steam.models import AppearanceMark
from economy.steam.web_api import CallRefused, SteamError, SteamUnavailable

FIRST_RETRY = timedelta(minutes=1)  # longer than a call can take
MOST_DOUBLINGS = 6  # so that no wait is longer than 64 minutes
SWEEP_BUDGET_SECONDS = 20
APPEARANCE_INTERVAL = timedelta(minutes=5)

_KEY_REFUSED = (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN)

logger = logging.getLogger(__name__)


def flush_inventories() -> None:
    """Longest due first, and each player once at most. What is left waits for the next sweep."""
    if not web_api.is_configured():
        return
    started_at, deadline = clock.now(), time.monotonic() + SWEEP_BUDGET_SECONDS
    while time.monotonic() < deadline and (stale := _claim_inventory(due_by=started_at)):
        with sweeping.isolated(stale):
            try:
                caches.flush_inventory(steamid=stale.player_id, contextid=CONTEXT_ID)
            except SteamError as error:
                logger.warning("The inventory of %s was not flushed: %s", stale.player_id, error)
                if _concerns_every_call(error):
                    return
            else:
                _settle(stale)


def flush_appearances() -> None:
    """Flush once if the catalog has changed since Steam was last told, however it was changed."""
    if not web_api.is_configured():
        return
    now, fingerprint = clock.now(), _catalog_fingerprint()
    AppearanceMark.objects.get_or_create(pk=1, defaults={"due_at": now})
    owed = AppearanceMark.objects.filter(due_at__lte=now).exclude(fingerprint=fingerprint)
    if not owed.update(due_at=now + APPEARANCE_INTERVAL):
        return
    try:
        caches.flush_appearances()
        _flush_contexts()
    except SteamError as error:
        logger.warning("The catalog's changes were not flushed: %s", error)
    else:
        AppearanceMark.objects.update(fingerprint=fingerprint)


def _flush_contexts() -> None:
    """Only if inventories list other items now, or give them other classes."""
    shapes = [
        (each.pk, shape) for each in ItemDef.objects.order_by("pk") if (shape := _shape(each))
    ]
    fingerprint = hashlib.sha256(repr(shapes).encode()).hexdigest()
    if AppearanceMark.objects.exclude(contents_fingerprint=fingerprint).exists():
        caches.flush_contexts()
        AppearanceMark.objects.update(contents_fingerprint=fingerprint)


def _shape(itemdef: ItemDef) -> list[str] | str:
    return "not listed" if itemdef.game_only else classes.shown_property_names(itemdef)


@transaction.atomic
def _claim_inventory(*, due_by: datetime) -> StaleInventory | None:
    due = StaleInventory.objects.filter(due_at__lte=due_by).order_by("due_at")
    if stale := due.select_for_update(skip_locked=True).first():
        stale.due_at = clock.now() + FIRST_RETRY * 2 ** min(stale.attempts, MOST_DOUBLINGS)
        stale.attempts += 1
        stale.save(update_fields=["due_at", "attempts"])
    return stale


def _settle(flushed: StaleInventory) -> None:
    """Steam may have read the inventory just before a change that came during the call."""
    owed = StaleInventory.objects.filter(pk=flushed.pk)
    deleted, _ = owed.filter(last_posting_id=flushed.last_posting_id).delete()
    if not deleted:
        owed.update(due_at=clock.now(), attempts=0)


def _concerns_every_call(error: SteamError) -> bool:
    """Going on would only prolong a rate limit, and Steam punishes an address for its 403s."""
    is_key_refused = isinstance(error, CallRefused) and error.status in _KEY_REFUSED
    return is_key_refused or isinstance(error, SteamUnavailable)


def _catalog_fingerprint() -> str:
    latest_change = ItemDef.objects.order_by("modified_at").values_list("modified_at").last()
    currencies = Currency.objects.order_by("pk").values_list("pk", "name", "tradable")
    return hashlib.sha256(repr((latest_change, list(currencies))).encode()).hexdigest()

"""A sweep raises the alerts, so a sale, a listing or a bid does no work for those who watch.

No other player can flood a watcher. An alert is given once while it holds, it replaces the last of
its kind for that item, and one that has passed stays quiet for a while.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from economy.base import batching, clock, sweeping
from economy.ledger import locks
from economy.players.models import Notification
from offers.watchlist import service
from offers.watchlist.models import Alert, Watch

BATCH_SIZE = 500
QUIET_TIME = timedelta(hours=6)


class Finding(NamedTuple):
    kind: str
    own_price: int
    price: int  # the other player's


def findings_of(watch: Any) -> Iterator[Finding]:
    """What holds at present. `watch` has its `service.with_prices`."""
    ask, bid = watch.rival_ask, watch.rival_bid
    if watch.price and ask and ask <= watch.price:
        yield Finding(Notification.Kind.PRICE_REACHED, watch.price, ask)
    if watch.when_outbid and watch.own_bid and bid and bid > watch.own_bid:
        yield Finding(Notification.Kind.OUTBID, watch.own_bid, bid)
    if watch.when_undercut and watch.own_ask and ask and ask < watch.own_ask:
        yield Finding(Notification.Kind.UNDERCUT, watch.own_ask, ask)


def sweep() -> int:
    """Return how many alerts were given. Any number of sweeps may run at once."""
    given = 0
    for batch in batching.ids_of(Watch.objects.all(), BATCH_SIZE):
        given += sum(sweeping.in_halves(batch, _check, subject="Watch"))
    return given


def _check(watch_ids: Sequence[int]) -> int:
    """Most watches have no news, and locking a row writes to it. So they are first only read."""
    due, passed = _changes(watch_ids)
    changed = {watch.pk for watch, _ in due} | {alert.watch_id for alert in passed}
    return _give(changed) if changed else 0


@locks.transaction()
def _give(watch_ids: set[int]) -> int:
    free = Watch.objects.filter(pk__in=watch_ids).select_for_update(skip_locked=True)
    due, passed = _changes(list(free.values_list("pk", flat=True)))
    Alert.objects.filter(pk__in=[alert.pk for alert in passed]).update(has_passed=True)
    alerts = Alert.objects.bulk_create(
        [
            Alert(watch=watch, kind=found.kind, own_price=found.own_price, told_at=clock.now())
            for watch, found in due
        ],
        update_conflicts=True,
        unique_fields=["watch", "kind"],
        update_fields=["own_price", "told_at", "has_passed"],
    )
    Notification.objects.filter(subject__in=[alert.subject for alert in alerts]).delete()
    Notification.objects.bulk_create(
        Notification(
            player_id=watch.player_id,
            kind=found.kind,
            facts={"itemdefid": watch.itemdef_id, "price": found.price, "own": found.own_price},
            subject=alert.subject,
        )
        for (watch, found), alert in zip(due, alerts, strict=True)
    )
    return len(due)


def _changes(watch_ids: Sequence[int]) -> tuple[list[tuple[Watch, Finding]], list[Alert]]:
    """The alerts that are due, and the earlier ones that have just passed."""
    last = {(each.watch_id, each.kind): each for each in Alert.objects.filter(watch__in=watch_ids)}
    now = clock.now()
    due = [
        (watch, found)
        for watch in service.with_prices(Watch.objects.filter(pk__in=watch_ids))
        for found in findings_of(watch)
        if _is_due(found, last.pop((watch.pk, found.kind), None), now)
    ]
    return due, [alert for alert in last.values() if not alert.has_passed]


def _is_due(found: Finding, last: Alert | None, now: datetime) -> bool:
    """A player who has answered an alert with a new price hears of the next at once."""
    if last is None or last.own_price != found.own_price:
        return True
    return last.has_passed and now >= last.told_at + QUIET_TIME

"""Runs every rule over what no sweep has seen. Any number of sweeps may run at once."""

from collections.abc import Iterator
from datetime import timedelta

from economy.base import clock, sweeping
from marketplace.support.alerts import (
    bursts,
    drains,
    findings,
    gathering,
    leaks,
    minting,
    news,
    rings,
)
from marketplace.support.models import AlertCursor

TRADING_RULES = (bursts, drains, leaks, rings, gathering)
# A sweep that catches up judges this much at a time, as if it had been there.
STEP = timedelta(minutes=10)
# After a longer downtime, or an upgrade, what is older than this raises no alert.
LONGEST_CATCH_UP = timedelta(days=1)
MOST_STEPS = 200  # in one sweep, so that the other sweeps get their turn
# Postings commit out of order, so the next sweep reads the youngest again.
SETTLING = timedelta(seconds=30)


def sweep() -> None:
    now = clock.now()
    cursor, _ = AlertCursor.objects.get_or_create(pk=1)
    seen = news.last_id_before(now - LONGEST_CATCH_UP, since_id=cursor.posting_id)
    settled = news.last_id_before(now - SETTLING, since_id=seen)
    _advance(seen)
    for _step in range(MOST_STEPS):
        batch = news.after(seen, span=STEP)
        if batch is None:
            break
        for rule in TRADING_RULES:
            _report_all(rule.find(batch), f"{rule.__name__} up to posting {batch.last_id}")
        seen = batch.last_id
        _advance(min(seen, settled))
        if now < batch.end <= clock.now():  # it has caught up with live trading
            break
    _report_all(minting.find(), minting.__name__)


def _advance(posting_id: int) -> None:
    AlertCursor.objects.filter(posting_id__lt=posting_id).update(posting_id=posting_id)


def _report_all(found: Iterator[findings.Finding], rule: str) -> None:
    with sweeping.isolated(rule):
        for finding in found:
            with sweeping.isolated(f"Alert {finding.rule} on {finding.subject}"):
                findings.report(finding)

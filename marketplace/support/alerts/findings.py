"""What a rule found, and the one case that it becomes however many sweeps find it again."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any, NamedTuple, Protocol

from economy.base.parsing import INT64_MAX
from economy.ledger import cases, locks
from economy.ledger.models import Case

MOST_POSTINGS_KEPT = 20
LONGEST_LULL = timedelta(days=1)  # within one open case
WORSENING = 2  # times the stake of a closed case, past which the same matter opens another


class Rule(StrEnum):
    BURST = "burst"
    DRAIN = "drain"
    RING = "ring"
    MINTING = "minting"
    GATHERING = "gathering"


class Trade(Protocol):
    @property
    def posting_id(self) -> int: ...

    @property
    def created_at(self) -> datetime: ...


class Finding(NamedTuple):
    rule: Rule
    subject: str  # the same for as long as the same thing goes on
    summary: str
    cents_at_stake: int
    start: datetime  # of the evidence
    end: datetime
    posting_ids: Sequence[int]  # the evidence, most telling first
    steamid: int | None = None
    itemdefid: int | None = None
    currency: int | None = None
    cause: str | None = None  # of most of the minting


def of_trades(
    rule: Rule,
    trades: Sequence[Trade],
    *,
    steamid: int,
    subject: str = "",
    summary: str,
    cents: int,
) -> Finding:
    """The trades are the evidence, most telling first. The subject is the player unless named."""
    times = [each.created_at for each in trades]
    return Finding(
        rule,
        subject=subject or str(steamid),
        summary=summary,
        cents_at_stake=cents,
        start=min(times),
        end=max(times),
        posting_ids=[each.posting_id for each in trades],
        steamid=steamid,
    )


@locks.transaction()
def report(finding: Finding) -> None:
    """An open case takes in new evidence. What a closed one saw must worsen to open another."""
    prefix = f"{finding.rule}:{finding.subject}:"
    alerts = Case.objects.filter(topic=Case.Topic.ALERT, player=finding.steamid)
    last = alerts.filter(key__startswith=prefix).select_for_update().order_by("pk").last()
    stake = min(finding.cents_at_stake, INT64_MAX)
    if last is None or _is_another_matter(finding, last):
        cases.open_case(
            topic=Case.Topic.ALERT,
            key=f"{prefix}{last.pk if last else 0}",
            steamid=finding.steamid,
            summary=finding.summary,
            cents_at_stake=stake,
            **_details(finding),
        )
    elif last.closed_at is None:
        _widen(last, finding, stake)


def window_of(case: Case) -> tuple[datetime, datetime]:
    start, end = (datetime.fromisoformat(case.details[name]) for name in ("start", "end"))
    return start, end


def _is_another_matter(finding: Finding, last: Case) -> bool:
    seen_until = window_of(last)[1]
    if last.closed_at is None:
        return finding.start - seen_until > LONGEST_LULL
    is_worse = finding.cents_at_stake > WORSENING * last.cents_at_stake
    return (finding.end if is_worse else finding.start) > seen_until


def _widen(case: Case, finding: Finding, stake: int) -> None:
    start, end = window_of(case)
    known = case.details["postings"]
    widened = finding._replace(
        start=min(start, finding.start),
        end=max(end, finding.end),
        posting_ids=list(dict.fromkeys([*known, *finding.posting_ids])),
    )
    case.details = _details(widened)
    if stake >= case.cents_at_stake:
        case.summary, case.cents_at_stake = finding.summary, stake
    case.save(update_fields=["details", "summary", "cents_at_stake"])


def _details(finding: Finding) -> dict[str, Any]:
    return {
        "rule": finding.rule,
        "start": finding.start.isoformat(),
        "end": finding.end.isoformat(),
        "postings": list(finding.posting_ids[:MOST_POSTINGS_KEPT]),
        "itemdefid": finding.itemdefid,
        "currency": finding.currency,
        "cause": finding.cause,
    }

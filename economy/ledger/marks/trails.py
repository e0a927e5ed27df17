"""Where the credit of top-ups went, however long ago their marks ended.

The payments since are replayed by the rules of `flows`, with marks that never end.
"""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from django.db.models import F, Sum

from economy.base.sql import Statement
from economy.catalog.models import WALLET
from economy.ledger.holders import Holder
from economy.ledger.marks import flows
from economy.ledger.marks.flows import Cents, Flow, Payment, Place
from economy.ledger.models import Kind, MarkEntry, Posting

MOST_PAYMENTS = 50_000
_LONG_AGO, _NEVER = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)
# Postings are in the order of their ids. Their times only find them, and servers' clocks differ.
_CLOCK_SLACK = timedelta(hours=1)


class _Funds(NamedTuple):
    player_id: int
    funds: int


class _Move(NamedTuple):
    id: int
    posting_id: int
    kind: str
    reverses_id: int | None
    amount: int
    source_account: str
    source_player_id: int | None
    target_account: str
    target_player_id: int | None

    def to_payment(self, marked_until: datetime | None) -> Payment:
        source = Holder(self.source_account, self.source_player_id)
        target = Holder(self.target_account, self.target_player_id)
        return Payment(source, target, self.amount, marked_until)


_SINCE = f"currency_id = {WALLET} AND created_at >= %(since)s AND posting_id >= %(first)s"
_FUNDS_BEFORE = Statement(
    "funds_before_trail",
    f"""SELECT player_id, available::numeric + held + (
            SELECT coalesce(sum(amount), 0) FROM ledger_move WHERE {_SINCE}
                AND source_player_id = player_id AND source_account <> 'debt'
        ) - (
            SELECT coalesce(sum(amount), 0) FROM ledger_move WHERE {_SINCE}
                AND target_player_id = player_id AND target_account <> 'debt'
        ) AS funds
        FROM ledger_balance
        WHERE player_id = ANY (%(steamids)s::numeric[]) AND currency_id = {WALLET}""",
    row=_Funds,
)
_PAYMENTS = Statement(
    "payments_on_trail",
    f"""SELECT move.id, posting_id, kind, reverses_id, amount,
            source_account, source_player_id, target_account, target_player_id
        FROM (SELECT * FROM ledger_move WHERE {_SINCE} AND (
            source_player_id = ANY (%(steamids)s::numeric[])
            OR target_player_id = ANY (%(steamids)s::numeric[]))
        ) AS move JOIN ledger_posting AS posting ON posting.id = posting_id
        WHERE kind NOT IN ('{Kind.HOLD}', '{Kind.RELEASE}')
        ORDER BY posting_id LIMIT %(most)s""",
    row=_Move,
)


@dataclass
class Trail:
    """All amounts are cents of the top-ups' credit."""

    sales: dict[int, int] = field(default_factory=dict)  # what each was paid with, oldest first
    resting: dict[Place, int] = field(default_factory=dict)  # where it is now
    reached: set[int] = field(default_factory=set)  # every player who has had any
    is_whole: bool = True  # or there were too many payments, and it may go further


def follow(top_ups: Collection[Posting]) -> Trail:
    """Reads the ledger once for each hop, not for each player or sale."""
    first = min(top_ups, key=lambda each: each.pk)
    start = {"first": first.pk, "since": first.created_at - _CLOCK_SLACK}
    origins = {each.pk for each in top_ups}
    marks_paid = _marks_paid(origins)
    owners = Posting.objects.filter(pk__in=origins).values_list("moves__target_player", flat=True)
    trail, funds = Trail(reached=set(owners)), Counter[int]()
    read: set[int] = set()
    moves: dict[int, _Move] = {}
    while trail.is_whole and (steamids := list(trail.reached - read)):
        read.update(steamids)
        funds.update(dict(_FUNDS_BEFORE.run(steamids=steamids, **start)))
        found = _PAYMENTS.run(steamids=steamids, most=MOST_PAYMENTS, **start)
        moves |= {row.id: row for row in found}
        in_order = sorted(moves.values(), key=lambda row: (row.posting_id, row.id))
        trail = _replay(in_order, origins, funds.copy(), marks_paid)
        trail.is_whole = len(moves) < MOST_PAYMENTS
    return trail


def _marks_paid(origins: set[int]) -> dict[int, int]:
    """By sale, how much of this credit it was paid with while the marks were in force."""
    entries = MarkEntry.objects.filter(
        origin__in=origins,
        posting__kind=Kind.SALE,
        change__lt=0,
        ends_at__gt=F("posting__created_at"),
    )
    return {pk: -int(total) for pk, total in entries.values_list("posting").annotate(Sum("change"))}


def _replay(
    moves: list[_Move], origins: set[int], funds: Counter[int], marks_paid: dict[int, int]
) -> Trail:
    trail, marks = Trail(), defaultdict[Place, Cents](Cents)
    brought = defaultdict[int, defaultdict[int, Cents]](lambda: defaultdict(Cents))
    for (pk, kind, reverses_id), rows in groupby(moves, lambda row: row[1:4]):
        until = _NEVER if pk in origins else None
        payments = [row.to_payment(until) for row in rows]
        parties = flows.parties_to(payments)
        if until or not parties.isdisjoint(trail.reached):
            theirs = Counter({steamid: funds[steamid] for steamid in parties})
            flow = Flow(pk, _LONG_AGO, theirs, flows.marks_among(parties, marks))
            flow.to_undo = None if reverses_id is None else brought[reverses_id]
            if pk in marks_paid:
                _spend_at_least(marks_paid[pk], flow, payments)
            flow.run(payments)
            for (place, stamp), change in flow.changes.items():
                brought[pk][place.steamid][stamp] += change
                trail.reached.add(place.steamid)
            if kind == Kind.SALE and (spent := sum(each.total() for each in flow.spent.values())):
                trail.sales[pk] = spent
        funds.update(flows.net_gains(payments))
    trail.resting = {place: cents.total() for place, cents in marks.items() if cents}
    return trail


def _spend_at_least(amount: int, flow: Flow, payments: list[Payment]) -> None:
    """Here all other credit is spent first. In truth, marks that end later waited their turn."""
    if (buyer := payments[0].source.steamid) is not None:
        price = sum(payment.amount for payment in payments)
        ours = flow.marks[Place(buyer)].total()
        flow.funds[buyer] = min(flow.funds[buyer], ours + price - amount)

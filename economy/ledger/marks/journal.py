"""Records how a posting moved marks, in its transaction. Its players are locked."""

from collections import defaultdict
from datetime import datetime
from typing import Any, NamedTuple

from economy.base.sql import Statement, to_json
from economy.catalog.models import WALLET
from economy.ledger.drafts import Draft
from economy.ledger.marks.flows import Cents, Flow, Payment, Place, Stamp

# Part of the statement that writes a posting, so it shows the players as they stood before.
# A busy seller has many marks, and one who pays nothing here keeps those that are in force.
FUNDS_AND_MARKS = f"""(
    SELECT json_agg(json_build_array(party, funds, ends_at, origin_id, repaid_debt, amount))
    FROM unnest((SELECT %(parties)s::numeric[])) AS party, LATERAL (
        SELECT available::numeric + held AS funds FROM ledger_balance
        WHERE player_id = party AND currency_id = {WALLET} LIMIT 1
    ) AS wallet LEFT JOIN LATERAL (
        SELECT * FROM ledger_mark WHERE player_id = party
            AND (party = ANY (%(payers)s::numeric[]) OR repaid_debt OR ends_at <= %(now)s)
        OFFSET 0  -- keeps the plan to a lookup for each party, however small the table was
    ) AS mark ON true)"""
# Likewise: how the reversed posting changed marks in force, less what other reversals undid.
MARKS_TO_UNDO = """(
    SELECT json_agg(json_build_array(player_id, ends_at, origin_id, change)) FROM (
        SELECT player_id, ends_at, origin_id, sum(change) AS change
        FROM ledger_posting AS done JOIN ledger_markentry ON posting_id = done.id
        WHERE (done.id = %(reverses)s OR reverses_id = %(reverses)s)
            AND ends_at > greatest(created_at, %(now)s)
        GROUP BY 1, 2, 3
        HAVING sign(sum(change)) = sign(sum(change) FILTER (WHERE done.id = %(reverses)s))
    ) AS standing)"""
_RECORD = Statement(
    "record_marks",
    """INSERT INTO ledger_markentry (posting_id, player_id, repaid_debt, ends_at, origin_id, change)
       SELECT %(posting)s, * FROM json_to_recordset(%(entries)s) AS (
           steamid numeric, repaid_debt bool, ends_at timestamptz, origin_id bigint,
           change bigint)""",
)


class MarksBefore(NamedTuple):
    """The answers to `FUNDS_AND_MARKS` and `MARKS_TO_UNDO`."""

    marks: list[list[Any]] | None
    marks_to_undo: list[list[Any]] | None


def payments_in(draft: Draft) -> list[Payment]:
    """Those of the draft's moves that could carry marks."""
    payments = (
        Payment(move.source, move.target, move.amount, draft.marked_until.get(index))
        for index, move in enumerate(draft.moves)
        if move.currency_id == WALLET
    )
    return [each for each in payments if not each.is_internal]


def carry_marks(
    draft: Draft, posting_id: int, payments: list[Payment], before: MarksBefore
) -> Flow:
    """`before` came with the statement that wrote the draft, so this costs no round trip."""
    flow = Flow(posting_id, draft.created_at)
    for steamid, funds, ends_at, origin_id, repaid_debt, amount in before.marks or ():
        flow.funds[steamid] = funds
        if amount:
            stamp = Stamp(datetime.fromisoformat(ends_at), origin_id)
            flow.marks[Place(steamid, repaid_debt)][stamp] = amount
    if draft.reverses is not None:
        flow.to_undo = parse_marks_to_undo(before.marks_to_undo)
    if flow.marks or flow.to_undo or draft.marked_until:
        flow.run(payments)
        record(flow)
    return flow


def parse_marks_to_undo(rows: list[list[Any]] | None) -> defaultdict[int, Cents]:
    found = defaultdict[int, Cents](Cents)
    for steamid, ends_at, origin_id, change in rows or ():
        found[steamid][Stamp(datetime.fromisoformat(ends_at), origin_id)] = change
    return found


def record(flow: Flow) -> None:
    entries = [
        {**place._asdict(), **stamp._asdict(), "change": change}
        for (place, stamp), change in flow.changes.items()
        if change
    ]
    if entries:
        _RECORD.queue(posting=flow.posting_id, entries=to_json(entries))

"""The one statement that writes a posting.

PostgreSQL sets up every part of a statement, rows or no rows, so a posting gets only the parts
that it needs.
"""

from functools import cache
from typing import NamedTuple

from economy.base.sql import Statement
from economy.events.models import Name
from economy.ledger.marks.journal import FUNDS_AND_MARKS, MARKS_TO_UNDO, MarksBefore
from economy.ledger.models import Kind
from economy.ledger.models.states import STATE_COLUMNS

_POSTING = """posting AS (
    INSERT INTO ledger_posting
        (kind, door, actor, reason, reference, details, reverses_id, created_at)
    VALUES (%(kind)s, %(door)s, %(actor)s, %(reason)s, %(reference)s, %(details)s,
            %(reverses)s, %(now)s)
    RETURNING id
)"""

_NEW_ASSETS = """new AS (
    SELECT nextval('ledger_asset_id') AS id, * FROM jsonb_to_recordset(%(new_assets)s) AS (
        slot int, itemdef_id bigint, owner_id numeric, sender_id numeric, tags text[],
        properties jsonb, origin text, is_copy bool, is_sandbox bool,
        tradable_after timestamptz, settles_at timestamptz, parent_id numeric,
        original_id numeric, has_state bool)
), created AS (
    INSERT INTO ledger_asset (
        id, itemdef_id, owner_id, sender_id, quantity, tags, properties, origin, is_copy,
        is_sandbox, tradable_after, settles_at, parent_id, original_id, posting_id,
        acquired_at, changed_at)
    SELECT id, itemdef_id, owner_id, sender_id, 0, tags, properties, origin, is_copy,
        is_sandbox, tradable_after, settles_at, parent_id, coalesce(original_id, id),
        (TABLE posting), %(now)s, %(now)s
    FROM new
)"""

_NEW_STATES = f"""described AS (
    INSERT INTO ledger_assetstate (asset_id, posting_id, {STATE_COLUMNS})
    SELECT id, (TABLE posting), {STATE_COLUMNS} FROM new WHERE has_state
)"""

_EDITS = f"""edited AS (
    UPDATE ledger_asset SET changed_at = %(now)s,
        (tags, properties, tradable_after, modified_at) = (
            SELECT * FROM jsonb_to_record(%(edits)s::jsonb -> id::text) AS (
                tags text[], properties jsonb, tradable_after timestamptz,
                modified_at timestamptz))
    WHERE id = ANY (%(edited_ids)s::numeric[])
    RETURNING id, {STATE_COLUMNS}
), described_anew AS (
    INSERT INTO ledger_assetstate (asset_id, posting_id, {STATE_COLUMNS})
    SELECT id, (TABLE posting), {STATE_COLUMNS} FROM edited
)"""

# A move names a new asset by its slot, since the id is drawn in this statement.
_MOVES = """moved AS (
    INSERT INTO ledger_move (
        posting_id, created_at, amount, currency_id, itemdef_id, source_account,
        source_player_id, source_asset_id, target_account, target_player_id, target_asset_id,
        lot_id, lot_offset)
    SELECT (TABLE posting), %(now)s, amount, currency_id, itemdef_id, source_account,
        source_player_id, source_asset_id, target_account, target_player_id,
        coalesce(target_asset_id, ({new_ids})[target_slot]), lot_id, lot_offset
    FROM jsonb_to_recordset(%(moves)s) AS (
        amount bigint, currency_id bigint, itemdef_id bigint, source_account text,
        source_player_id numeric, source_asset_id numeric, target_account text,
        target_player_id numeric, target_asset_id numeric, target_slot int, lot_id bigint,
        lot_offset bigint)
)"""

_REMEDIES = """remedied AS (
    INSERT INTO ledger_remedy (posting_id, move_id, amount)
    SELECT (TABLE posting), (pair -> 0)::bigint, (pair -> 1)::bigint
    FROM jsonb_array_elements(%(remedies)s) AS pair
)"""

_FLUSHES = """flush_owed AS (
    INSERT INTO ledger_staleinventory (player_id, last_posting_id, due_at)
    SELECT unnest(%(stale)s::numeric[]), (TABLE posting), %(now)s
    ON CONFLICT (player_id) DO UPDATE SET last_posting_id = excluded.last_posting_id
)"""

_EVENT = f"""emitted AS (
    INSERT INTO events_event (name, players, posting_id, created_at)
    VALUES (CASE %(kind)s WHEN '{Kind.SALE}' THEN '{Name.SALE}' ELSE '{Name.POSTING}' END,
            %(players)s::numeric[], (TABLE posting), %(now)s)
)"""

# A statement does not see its own changes, so this is how the players stood before the posting.
_RESULT = """SELECT id, {new_ids} AS asset_ids, ARRAY(
    SELECT player_id FROM ledger_balance
    WHERE player_id = ANY (%(credited)s::numeric[]) AND sign(debt) = 1
) AS debtors, {marks} AS marks, {to_undo} AS marks_to_undo FROM posting"""


class Written(NamedTuple):
    id: int
    asset_ids: list[int]
    debtors: list[int]
    before: MarksBefore


@cache
def statement_for(
    *,
    creates: bool,
    edits: bool,
    remedies: bool,
    owes_flush: bool,
    describes: bool = False,
    seeks_marks: bool = False,
    undoes_marks: bool = False,
) -> Statement[Written]:
    optional = {
        _NEW_ASSETS: creates,
        _NEW_STATES: describes,
        _EDITS: edits,
        _REMEDIES: remedies,
        _FLUSHES: owes_flush,
    }
    parts = [_POSTING, *(part for part, is_needed in optional.items() if is_needed), _MOVES, _EVENT]
    new_ids = "ARRAY(SELECT id FROM new ORDER BY slot)" if creates else "ARRAY[]::bigint[]"
    marks = FUNDS_AND_MARKS if seeks_marks else "NULL::json"
    to_undo = MARKS_TO_UNDO if undoes_marks else "NULL::json"
    needs = (*optional.values(), seeks_marks, undoes_marks)
    name = "post_" + "".join(str(int(is_needed)) for is_needed in needs)
    sql = f"WITH {', '.join(parts)} {_RESULT}"
    return Statement(name, sql.format(new_ids=new_ids, marks=marks, to_undo=to_undo), row=Written)

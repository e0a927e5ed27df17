"""What PostgreSQL does with a posting, whoever writes it.

Holdings change only through the trigger on moves, so they cannot drift from the journal, and
the check constraints on them refuse any overdraft.
"""

import pgtrigger


def _is_sound(side: str) -> str:
    """Not a check constraint, which PostgreSQL would parse anew for every posting."""
    account, player, asset = (f"m.{side}_{name}" for name in ("account", "player_id", "asset_id"))
    return f"""({player} IS NOT NULL) = ({account} IN ('player', 'hold', 'debt')) AND CASE
        WHEN {asset} IS NOT NULL THEN m.itemdef_id IS NOT NULL AND {account} IN ('player', 'escrow')
        WHEN m.itemdef_id IS NOT NULL THEN {account} IN ('mint', 'sink')
        ELSE {player} IS NOT NULL OR {account} IN ('escrow', 'mint', 'sink', 'fees') END"""


def _pay(side: str, change: str) -> str:
    account, player = f"m.{side}_account", f"m.{side}_player_id"
    return f"""WHILE {player} IS NOT NULL LOOP
        IF {account} = 'player' THEN
            UPDATE ledger_balance SET available = available + {change}
            WHERE player_id = {player} AND currency_id = m.currency_id;
        ELSE
            UPDATE ledger_balance SET
                held = held + CASE {account} WHEN 'hold' THEN {change} ELSE 0 END,
                debt = debt - CASE {account} WHEN 'debt' THEN {change} ELSE 0 END
            WHERE player_id = {player} AND currency_id = m.currency_id;
        END IF;
        EXIT WHEN FOUND;
        INSERT INTO ledger_balance (player_id, currency_id)
        VALUES ({player}, m.currency_id) ON CONFLICT DO NOTHING;
    END LOOP;
    IF {account} = 'escrow' THEN
        INSERT INTO ledger_escrowbalance (currency_id) VALUES (m.currency_id)
        ON CONFLICT DO NOTHING;
        UPDATE ledger_escrowbalance SET amount = amount + {change}
        WHERE currency_id = m.currency_id;
    END IF;"""


_CHECK_MOVE = f"""
    IF NOT (num_nonnulls(m.currency_id, m.itemdef_id) = 1
            AND {_is_sound("source")} AND {_is_sound("target")}) THEN
        RAISE check_violation USING MESSAGE = 'A move needs two ends that can hold what it moves';
    END IF;"""

_APPLY_MOVE = f"""
    IF m.source_asset_id IS NOT NULL THEN
        UPDATE ledger_asset SET quantity = quantity - m.amount, changed_at = m.created_at
        WHERE id = m.source_asset_id AND itemdef_id = m.itemdef_id
            AND owner_id IS NOT DISTINCT FROM m.source_player_id;
        IF NOT FOUND THEN
            RAISE EXCEPTION 'The source does not hold asset %', m.source_asset_id;
        END IF;
    END IF;
    IF m.target_asset_id IS NOT NULL THEN
        UPDATE ledger_asset SET quantity = quantity + m.amount, changed_at = m.created_at
        WHERE id = m.target_asset_id AND itemdef_id = m.itemdef_id
            AND owner_id IS NOT DISTINCT FROM m.target_player_id
            AND (quantity > 0 OR posting_id = m.posting_id);
        IF NOT FOUND THEN
            RAISE EXCEPTION 'Asset % is gone, or the target does not hold it', m.target_asset_id;
        END IF;
    END IF;
    CONTINUE WHEN m.currency_id IS NULL;

    {_pay("source", "-m.amount")}
    {_pay("target", "m.amount")}"""

# Each update of a row walks past that transaction's earlier ones. So the moves of a long posting
# are summed into two for each holding: down to its lowest point, where an overdraft is refused,
# and up to where it ends. A move of nothing still proves who holds the asset.
_MOST_MOVES_ONE_BY_ONE = 20
_HOLDING = "posting_id, currency_id, itemdef_id, account, player_id, asset_id"
_SUMMED_MOVES = f"""
WITH changes AS (
    SELECT *, sum(change) OVER (PARTITION BY {_HOLDING} ORDER BY id, turn) AS so_far
    FROM added, LATERAL (VALUES
        (1, -amount, source_account, source_player_id, source_asset_id),
        (2, amount, target_account, target_player_id, target_asset_id)
    ) AS side (turn, change, account, player_id, asset_id)
    WHERE account NOT IN ('mint', 'sink', 'fees')
        AND (source_asset_id = target_asset_id) IS NOT TRUE
), holdings AS (
    SELECT {_HOLDING}, min(ARRAY[id, turn]) AS first, max(created_at) AS created_at,
        least(min(so_far), 0) AS lowest, sum(change) AS total
    FROM changes GROUP BY {_HOLDING}
)
SELECT posting_id, created_at, currency_id, itemdef_id, summed.* FROM holdings, LATERAL (VALUES
    (1, -lowest, account, player_id, asset_id, 'sink', NULL, NULL),
    (2, total - lowest, 'mint', NULL, NULL, account, player_id, asset_id)
) AS summed (turn, amount, source_account, source_player_id, source_asset_id,
             target_account, target_player_id, target_asset_id)
WHERE amount > 0 OR (turn = 2 AND lowest = 0) ORDER BY first, turn"""

_APPLY_MOVES = f"""
SELECT (SELECT count(*) FROM added), count(*) INTO move_count, stored_count
FROM ledger_move WHERE posting_id = ANY (ARRAY(SELECT posting_id FROM added));
IF move_count <> stored_count THEN
    RAISE EXCEPTION 'A posting cannot gain moves after it is written';
END IF;

IF move_count <= {_MOST_MOVES_ONE_BY_ONE} THEN
    FOR m IN SELECT * FROM added ORDER BY id LOOP
        {_CHECK_MOVE}
        CONTINUE WHEN m.source_asset_id = m.target_asset_id;
        {_APPLY_MOVE}
    END LOOP;
ELSE
    FOR m IN SELECT * FROM added LOOP {_CHECK_MOVE} END LOOP;
    FOR m IN {_SUMMED_MOVES} LOOP {_APPLY_MOVE} END LOOP;
END IF;
RETURN NULL;
"""

# The row lock makes two remedies of one move take turns.
_LIMIT_REMEDIES = """
SELECT amount INTO STRICT original FROM ledger_move WHERE id = NEW.move_id FOR NO KEY UPDATE;
IF (SELECT sum(amount) FROM ledger_remedy WHERE move_id = NEW.move_id) > original THEN
    RAISE check_violation USING
        MESSAGE = 'The remedies of a move cannot exceed it', CONSTRAINT = 'remedied_once';
END IF;
RETURN NULL;
"""

_APPLY_MARK_ENTRY = """
UPDATE ledger_mark SET amount = amount + NEW.change
WHERE (player_id, origin_id, ends_at, repaid_debt)
    = (NEW.player_id, NEW.origin_id, NEW.ends_at, NEW.repaid_debt)
RETURNING id, amount INTO changed;
IF NOT FOUND THEN
    INSERT INTO ledger_mark (player_id, origin_id, ends_at, repaid_debt, amount)
    VALUES (NEW.player_id, NEW.origin_id, NEW.ends_at, NEW.repaid_debt, NEW.change);
ELSIF changed.amount = 0 THEN
    DELETE FROM ledger_mark WHERE id = changed.id;
END IF;
RETURN NULL;
"""


def apply_moves() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="apply_moves",
        level=pgtrigger.Statement,
        when=pgtrigger.After,
        operation=pgtrigger.Insert,
        referencing=pgtrigger.Referencing(new="added"),
        declare=[("m", "record"), ("move_count", "bigint"), ("stored_count", "bigint")],
        func=_APPLY_MOVES,
    )


def limit_remedies() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="remedied_once",
        when=pgtrigger.After,
        operation=pgtrigger.Insert,
        declare=[("original", "bigint")],
        func=_LIMIT_REMEDIES,
    )


def apply_mark_entries() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="apply_mark_entries",
        when=pgtrigger.After,
        operation=pgtrigger.Insert,
        declare=[("changed", "record")],
        func=_APPLY_MARK_ENTRY,
    )


def changed_only_by_moves(*columns: str) -> list[pgtrigger.Trigger]:
    """The columns start at zero, and only `apply_moves` changes them."""
    filled = " OR ".join(f"NEW.{column} <> 0" for column in columns)
    changed = " OR ".join(f"NEW.{column} <> OLD.{column}" for column in columns)
    return [
        pgtrigger.Protect(
            name="starts_empty", operation=pgtrigger.Insert, condition=pgtrigger.Condition(filled)
        ),
        pgtrigger.Protect(
            name="changed_only_by_moves",
            operation=pgtrigger.Update,
            condition=pgtrigger.Condition(f"pg_trigger_depth() = 0 AND ({changed})"),
        ),
    ]


def describe_claim() -> pgtrigger.Trigger:
    """A claim that names no lot is on any of the units of its asset in escrow."""
    return pgtrigger.Trigger(
        name="describe_claim",
        when=pgtrigger.Before,
        operation=pgtrigger.Insert,
        condition=pgtrigger.Condition("NEW.lot_id IS NULL"),
        func="""
            SELECT source_player_id, itemdef_id, id, amount, NEW.quantity
            INTO NEW.player_id, NEW.itemdef_id, NEW.lot_id, NEW.lot_size, NEW.claimed
            FROM ledger_move WHERE target_asset_id = NEW.asset_id ORDER BY id LIMIT 1;
            RETURN NEW;
        """,
    )

"""PostgreSQL itself holds the rules: these tests go round all of the Python."""

import pytest
from django.db import DatabaseError, connection, transaction

from tests.support import make
from tests.support.make import ALICE, BOB, HAT

NEW_POSTING = """
    INSERT INTO ledger_posting (kind, door, actor, reason, reference, details, created_at)
    VALUES ('adjustment', 'system', 'shell', '', '', '{}', now());"""


def move(source, target, amount, *, posting="(SELECT max(id) FROM ledger_posting)", **columns):
    columns = {"source_account": f"'{source}'", "target_account": f"'{target}'", **columns}
    return f"""INSERT INTO ledger_move (posting_id, created_at, amount, {", ".join(columns)})
               VALUES ({posting}, now(), {amount}, {", ".join(map(str, columns.values()))})"""


def refused(sql, match):
    with pytest.raises(DatabaseError, match=match), transaction.atomic():
        connection.cursor().execute(sql)


@pytest.fixture(autouse=True)
def hat():
    make.money(ALICE, 100)
    make.money(BOB, 1)
    return make.asset(ALICE)


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE ledger_posting SET reason = 'edited'",
        "UPDATE ledger_move SET amount = 999",
        "DELETE FROM ledger_move",
        "DELETE FROM ledger_posting",
        "TRUNCATE ledger_posting CASCADE",
        "UPDATE ledger_balance SET available = available + 1",
        "UPDATE ledger_balance SET available = -1",
        f"UPDATE ledger_balance SET player_id = {BOB}",
        "DELETE FROM ledger_balance",
        "INSERT INTO ledger_escrowbalance VALUES (1, 5)",
        "UPDATE ledger_asset SET quantity = 2",
        f"UPDATE ledger_asset SET owner_id = {BOB}",
        "DELETE FROM ledger_asset",
    ],
)
def test_history_and_holdings_cannot_be_edited(sql):
    refused(sql, "Cannot (update|delete|insert|truncate)")


@pytest.mark.parametrize(
    ("source", "target", "sides"),
    [
        ("player", "sink", {"source_player_id": ALICE}),
        ("hold", "sink", {"source_player_id": ALICE}),
        ("mint", "debt", {"target_player_id": ALICE}),
        ("escrow", "sink", {}),
    ],
)
def test_an_overdraft_is_refused(source, target, sides):
    refused(NEW_POSTING + move(source, target, 101, currency_id=1, **sides), "not_negative")


def test_a_stack_cannot_go_below_zero(hat):
    sides = {"itemdef_id": HAT, "source_player_id": ALICE, "source_asset_id": hat.pk}
    refused(NEW_POSTING + move("player", "sink", 2, **sides), "stack_not_negative")


def test_only_its_holder_can_give_an_asset(hat):
    sides = {"itemdef_id": HAT, "source_player_id": BOB, "source_asset_id": hat.pk}
    refused(NEW_POSTING + move("player", "sink", 1, **sides), "does not hold")


def test_an_id_that_is_gone_is_gone_for_good(hat):
    make.consumed(hat.pk)
    sides = {"itemdef_id": HAT, "target_player_id": ALICE, "target_asset_id": hat.pk}
    refused(NEW_POSTING + move("mint", "player", 1, **sides), "is gone")


@pytest.mark.parametrize(
    "sql",
    [
        move("player", "player", 5, currency_id=1, target_player_id=ALICE),
        move("mint", "player", 5, currency_id=1),
        move("mint", "player", -5, currency_id=1, target_player_id=ALICE),
        move("mint", "player", 5, target_player_id=ALICE),
        move("mint", "nowhere", 5, currency_id=1),
        move("mint", "sink", 5, currency_id=1, itemdef_id=HAT),
        move("mint", "fees", 5, itemdef_id=HAT),
        move("mint", "player", 5, itemdef_id=HAT, target_player_id=ALICE),
        move("mint", "sink", 5, currency_id=1, target_player_id=ALICE),
        move("mint", "escrow", 5, currency_id=1, target_asset_id=1),
    ],
)
def test_a_move_needs_two_ends_and_a_positive_amount(sql):
    refused(NEW_POSTING + sql, "needs two ends|amount_is_positive")


def test_a_written_posting_cannot_gain_moves():
    refused(move("mint", "player", 5, currency_id=1, target_player_id=ALICE), "cannot gain moves")


def test_remedies_cannot_exceed_the_move():
    remedy = """INSERT INTO ledger_remedy (posting_id, move_id, amount)
                SELECT posting_id, id, 60 FROM ledger_move WHERE amount = 100;"""
    refused(remedy * 2, "cannot exceed")


def test_a_sound_posting_from_a_shell_moves_the_balance():
    connection.cursor().execute(
        NEW_POSTING + move("mint", "player", 5, currency_id=1, target_player_id=ALICE)
    )
    assert make.wallet(ALICE) == 105

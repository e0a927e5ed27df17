"""A release's own code stores a database and backs it up. Today's code carries on from both."""

import json
import shutil

import pytest

from economy.base import folding
from marketplace.local.postgres import EmbeddedPostgres
from tests.conftest import QUICK_POSTGRES
from tests.release import answers, releases
from tests.release.corrections import CORRECTIONS
from tests.release.programs.cast import THIEF
from tests.support.processes import Installation, copy_cluster

LEFT_EMPTY = {
    "auth_user_user_permissions": "staff get theirs from a group",
    "axes_accessattemptexpiration": "django-axes is not set to write it",
    "axes_accessfailurelog": "django-axes is not set to write it",
    "demo_demomark": "`serve` refuses a database that has it",
    "django_admin_log": "the desk keeps a log of its own",
    "stand_in_fault": "only tests write it",
}
# A table, and a row that the story must leave in it.
HARD_CASES = {
    "ledger_balance": [lambda row: row["held"], lambda row: row["debt"]],
    "ledger_escrowbalance": [lambda row: row["amount"]],
    "ledger_asset": [
        lambda row: row["quantity"] and row["owner_id"] is None,
        lambda row: row["quantity"] and row["tags"] and row["properties"],
        lambda row: row["quantity"] and row["tradable_after"],
        lambda row: row["quantity"] and row["is_copy"],
    ],
    "ledger_posting": [lambda row: row["details"].get("one_sided")],
    "players_player": [lambda row: row["last_top_up_at"], lambda row: row["frozen_at"]],
    "otp_totp_totpdevice": [lambda row: row["confirmed"]],
}
EVERY_VALUE = {
    ("offers_offer", "status"): {0, 1, 2, 3},  # open, accepted, declined and withdrawn
    ("ledger_idempotencyrecord", "door"): {"market", "game", "steam", "support"},
    ("support_approvalrequest", "is_approved"): {True, False, None},
    ("ledger_case", "topic"): {"chargeback", "failed_steam_rollback", "steam_support_request"},
    ("store_order", "status"): {
        *("awaiting_approval", "delivered", "failed", "abandoned", "refunded", "charged_back")
    },
}
# What a release's rollbacks left with the buyer, which today's audit must refer to support.
DOUBLED_UNITS = {"0.1.0": [(THIEF, 1), (THIEF, 999)]}


@pytest.mark.parametrize("version", releases.RELEASES)
def test_what_a_release_stored_opens_whole_and_answers_the_same(version, unpack, workspace):
    """One test for both ways in, so that two processes never each pay for the storing."""
    code, stored = unpack(version, workspace / "code"), workspace / "stored"
    backup, held = workspace / "backup", workspace / "held.json"
    held.write_text(json.dumps(releases.run("store", backup, code=code, data_dir=stored)))
    upgraded, restored = workspace / "upgraded", workspace / "restored"
    copy_cluster(stored / "postgres", upgraded)
    restored.mkdir()
    released = releases.run("ask", held, code=code, data_dir=stored)
    check_that_nothing_is_left_out(released)

    for data_dir, command in (upgraded, ["audit_ledger"]), (restored, ["restore", backup]):
        shutil.copy(stored / "secret_key", data_dir)
        with EmbeddedPostgres(data_dir, QUICK_POSTGRES).in_use():
            assert "The books hold." in Installation(data_dir).command(*command).stdout
            today = releases.run("ask", held, code=releases.TODAY, data_dir=data_dir)
        faults = [
            *answers.lost_rows(released["rows"], today["rows"]),
            *answers.differences(released["answers"], today["answers"]),
            *answers.differences(released["shapes"], today["shapes"], exact=False),
            *today["audit"],
        ]
        faults = answers.unexplained(faults, CORRECTIONS[version])
        assert not faults, f"In the {data_dir.name} database:\n" + "\n".join(faults)
        assert today["changed_by_repeats"] == ["callbacks_callbacklog"]
        assert doubled_units(today["rows"]) == DOUBLED_UNITS.get(version, [])
        check_that_names_are_folded(today["rows"])


def check_that_names_are_folded(rows):
    for table in "catalog_itemdef", "players_player":
        named = [row for row in rows[table] if row["name"]]
        assert named
        assert all(row["search_text"].startswith(folding.fold(row["name"])) for row in named)
    assert rows["search_entry"]


def doubled_units(rows):
    cases = (row for row in rows["ledger_case"] if row["topic"] == "doubled_units")
    return sorted((case["player_id"], case["details"]["units"]) for case in cases)


def check_that_nothing_is_left_out(released):
    rows = released["rows"]
    assert {table for table in rows if not rows[table]} == set(LEFT_EMPTY)
    for table, cases in HARD_CASES.items():
        for number, is_wanted in enumerate(cases):
            assert any(map(is_wanted, rows[table])), (table, number)
    for (table, column), values in EVERY_VALUE.items():
        assert {row[column] for row in rows[table]} >= values
    assert released["never_posted"] == released["never_called"] == released["audit"] == []


@pytest.mark.parametrize(
    ("today", "exact", "expected"),
    [
        ({"id": 1, "rows": [{"n": 2, "new": 3}], "new": 4}, True, []),
        ({"id": 1, "rows": [{}]}, True, ["/rows/0/n is gone"]),
        ({"id": 5, "rows": [{"n": 2}]}, True, ["/id was 1, and is 5"]),
        ({"id": True, "rows": [{"n": 2}]}, True, ["/id was 1, and is True"]),
        ({"id": 1, "rows": [{}, {}]}, True, ["/rows had 1 entries, and has 2: [{}, {}]"]),
        ({"id": 5, "rows": [{"n": 6}, {}]}, False, []),
        ({"id": "1", "rows": [{}]}, False, ["/id was 1, and is '1'", "/rows/0/n is gone"]),
    ],
)
def test_an_answer_may_only_gain_fields(today, exact, expected):
    released = {"id": 1, "rows": [{"n": 2}]}
    assert list(answers.differences(released, today, exact=exact)) == expected


def test_a_table_may_only_gain_rows_and_columns():
    released = {"kept": [{"id": 1, "tags": []}], "edited": [{"id": 1}], "dropped": [{"id": 2}]}
    today = {"kept": [{"id": 2}, {"id": 1, "tags": [], "new": 0}], "edited": [{"id": 3}]}
    assert list(answers.lost_rows(released, today)) == [
        "edited has lost {'id': 1}",
        "dropped has lost {'id': 2}",
    ]


def test_a_correction_excuses_only_what_it_names_and_must_be_needed():
    corrections = {r"/price was 1, and is 2": "It was rounded down", r"/fee was .*": "Unused"}
    assert answers.unexplained(
        ["/price was 1, and is 2", "/price was 1, and is 20"], corrections
    ) == [
        "/price was 1, and is 20",
        "No answer needs the correction /fee was .*",
    ]

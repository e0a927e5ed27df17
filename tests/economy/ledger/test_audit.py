from datetime import UTC, datetime

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction

from economy.ledger import audit, tasks
from economy.ledger.drafts import Lot
from economy.ledger.models import Asset, AuditRun, Case, Kind, Move, Origin
from economy.ledger.rollback import Step
from offers import buy_orders, haggling
from offers.models import Sale
from tests.support import damage, make, races
from tests.support.make import ALICE, BOB, HAT


@pytest.fixture(autouse=True)
def _history():
    make.money(BOB, 2000)
    offer = make.offer(BOB, make.listed(ALICE, quantity=2))
    haggling.accept_offer(seller=ALICE, offer_id=offer.pk)
    buy_orders.place(buyer=BOB, itemdefid=HAT, price=10, quantity=3)


def test_sound_books_exit_zero(capsys):
    call_command("audit_ledger")
    assert capsys.readouterr().out == "The books hold.\n"


@pytest.mark.damages_the_books
@pytest.mark.parametrize(
    ("sql", "named"),
    [
        (
            f"UPDATE ledger_balance SET available = 856 WHERE player_id = {ALICE}",
            f"Player {ALICE}, currency 1: the balance is 856, but the postings give 855",
        ),
        (f"DELETE FROM ledger_balance WHERE player_id = {ALICE}", "the balance is 0, but"),
        ("UPDATE ledger_balance SET debt = 7", "the debt is 7, but the postings give 0"),
        ("INSERT INTO ledger_escrowbalance VALUES (1, 5)", "Escrow, currency 1"),
        ("UPDATE ledger_asset SET quantity = 9", "the quantity is 9, but the postings give 1"),
        (f"UPDATE ledger_asset SET owner_id = {ALICE}", "no such asset"),
        (f"DELETE FROM ledger_asset WHERE owner_id = {BOB}", "the quantity is missing"),
        ("UPDATE ledger_asset SET tags = '{paint:gold}'", "tags is {paint:gold}, but the postings"),
        ("""UPDATE ledger_asset SET properties = '{"kills": 9}'""", 'properties is {"kills": 9}'),
        ("UPDATE ledger_asset SET tradable_after = '2040-01-01'", "trade lock is 2040-01-01"),
        ("UPDATE ledger_asset SET is_copy = true", "the mark of a copy is true"),
        ("DELETE FROM ledger_move WHERE target_account = 'fees'", "the posting moves 1 for 855"),
        ("DELETE FROM ledger_posting WHERE kind = 'hold'", "is missing"),
        ("UPDATE offers_buyorder SET quantity = 4", "30 is held, but their buy orders need 40"),
        ("UPDATE offers_listing SET quantity = 2", "the seller does not hold 2"),
        ("DELETE FROM offers_sale", "it is accepted, but has no sale"),
        (
            """INSERT INTO ledger_remedy (posting_id, move_id, amount)
               SELECT posting_id, id, amount + 1 FROM ledger_move""",
            "has been remedied",
        ),
    ],
)
def test_planted_damage_is_named_and_not_repaired(sql, named, capsys):
    damage.behind_the_triggers(sql)

    for _ in range(2):
        with pytest.raises(CommandError, match="do not hold"):
            call_command("audit_ledger")
        assert named in capsys.readouterr().out


@pytest.mark.damages_the_books
def test_a_lock_and_tags_that_sql_took_off_are_named():
    ends = datetime(2040, 1, 1, tzinfo=UTC)
    hat = make.asset(ALICE, tags=["paint:red"], tradable_after=ends)
    make.posting(Kind.MODIFY, [ALICE], lambda d: d.modify(hat, tags=["paint:tan"], properties={}))
    assert audit.run_audit().first_differences == []

    Asset.objects.filter(pk=hat.pk).update(tags=[], tradable_after=None)

    assert audit.run_audit().first_differences == [
        f"Asset {hat.pk}: the list of tags is {{}}, but the postings give {{paint:tan}}",
        f"Asset {hat.pk}: the end of the trade lock is not set, "
        "but the postings give 2040-01-01 00:00:00+00",
    ]


@pytest.mark.parametrize(
    ("sql", "named"),
    [
        ("ALTER TABLE ledger_asset DISABLE TRIGGER listing_follows_asset", "is disabled"),
        ("DROP TRIGGER listing_follows_asset ON ledger_asset", "is missing"),
        ("ALTER TABLE ledger_move ENABLE REPLICA TRIGGER {}", "fires only on a replica"),
        ("DROP TRIGGER {} ON ledger_move", "is missing"),
        ("SET LOCAL session_replication_role = replica", "No trigger fires"),
    ],
)
def test_a_trigger_that_would_not_fire_is_named(sql, named):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql.format(Move._meta.triggers[0].get_pgid(Move)))
        [found] = audit._differences()
        transaction.set_rollback(True)

    assert named in found


@pytest.mark.damages_the_books
@pytest.mark.parametrize(
    ("sql", "named"),
    [
        (
            "UPDATE ledger_claim SET quantity = 0",
            "are outstanding, but the postings give 1",
        ),
        (f"UPDATE ledger_claim SET player_id = {ALICE}", f"never reached player {ALICE}"),
        ("DELETE FROM ledger_claim", "it claimed 1 units, but its claims are for 0"),
        ("UPDATE ledger_move SET lot_id = NULL", "is not a marked copy of lost units"),
        ("UPDATE ledger_move SET lot_offset = 1", "that it never carried, or that have a copy"),
    ],
)
def test_damage_to_claims_and_copies_is_named(sql, named):
    make.escrowed(Asset.objects.held_by(BOB).get().pk)
    make.rolled_back(Step(Sale.objects.get().pk, one_sided=True))

    damage.behind_the_triggers(sql)

    assert any(named in each for each in audit.run_audit().first_differences)


def test_units_that_the_first_release_doubled_are_a_case_and_no_failure(capsys):
    ore = make.sale(ALICE, BOB, make.asset(ALICE, quantity=10).pk, price=11, amount=10)
    make.consumed(ore.asset_id)
    sold = Move.objects.get(posting=ore.sale_id, itemdef=HAT)

    def copy_the_whole_sale(draft):
        copy = Asset(itemdef_id=HAT, owner_id=ALICE, origin=Origin.ROLLBACK, is_copy=True)
        draft.mint(copy, 10, stands_in_for=Lot(sold.pk))

    make.posting(Kind.ROLLBACK, [ALICE], copy_the_whole_sale)

    for _ in range(2):
        call_command("audit_ledger")
        printed = capsys.readouterr().out
        assert f"9 in asset {ore.asset_id}" in printed
        assert printed.endswith("The books hold.\n")
    assert Case.objects.get().details["units"] == 9


def test_a_negative_balance_is_named_even_where_the_postings_agree():
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("ALTER TABLE ledger_balance DROP CONSTRAINT balance_not_negative")
        make.money(ALICE, -1000)
        found = list(audit._differences())
        transaction.set_rollback(True)

    assert found == [f"Player {ALICE}, currency 1: an amount is negative"]


def test_trading_during_an_audit_raises_no_false_alarm():
    def trade():
        for _ in range(30):
            make.money(BOB, 100)
            make.sale(ALICE, BOB, make.asset(ALICE).pk, price=100)

    _, counts = races.race(trade, lambda: [audit.run_audit().difference_count for _ in range(15)])

    assert counts == [0] * 15


@pytest.mark.damages_the_books
def test_the_periodic_audit_keeps_its_result():
    damage.behind_the_triggers("UPDATE offers_listing SET quantity = 2")

    tasks.audit_ledger()

    run = AuditRun.objects.get()
    assert run.difference_count == 1
    assert run.first_differences[0].startswith("Listing")

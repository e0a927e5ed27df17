from datetime import timedelta

import pytest

from economy.base import clock
from economy.base.parsing import INT64_MAX, UINT64_MAX
from economy.ledger import actors, debts, holders, locks, postings
from economy.ledger.drafts import Draft
from economy.ledger.models import Asset, Kind, Move, Origin, Posting, StaleInventory
from tests.support import make
from tests.support.make import ALICE, BOB, HAT


def test_what_moves_gets_a_new_id_and_the_remainder_keeps_its_own():
    stack = make.asset(ALICE, quantity=5, tags=["color:red"])
    to_bob = holders.player(BOB)

    make.posting(Kind.SPLIT, [ALICE, BOB], lambda d: d.transfer(stack, to_bob, 2, origin="trade"))

    moved = Asset.objects.held_by(BOB).get()
    assert (moved.parent_id, moved.original_id, moved.quantity) == (stack.pk, stack.pk, 2)
    assert moved.pk != stack.pk
    assert moved.tags == ["color:red"]
    assert Asset.objects.held_by(ALICE).get().pk == stack.pk
    assert stack.quantity == 3


def test_a_refused_move_undoes_the_whole_posting():
    hat = make.asset(ALICE)

    def sell_to_a_pauper(draft):
        draft.transfer(hat, holders.player(BOB), 1, origin=Origin.SALE)
        draft.pay(holders.player(BOB), holders.player(ALICE), 1)

    with pytest.raises(postings.InsufficientFunds):
        make.posting(Kind.SALE, [ALICE, BOB], sell_to_a_pauper)

    assert make.holdings(ALICE) == [(HAT, 1)]
    assert Posting.objects.count() == 1


def test_a_posting_is_one_statement(django_assert_num_queries):
    hat = make.asset(ALICE)
    with locks.transaction():
        locks.lock_players(ALICE, BOB)
        draft = Draft(kind=Kind.SPLIT, actor=make.AGENT)
        draft.transfer(hat, holders.player(BOB), 1, origin=Origin.SALE)
        draft.pay(holders.MINT, holders.player(ALICE), 5)
        with django_assert_num_queries(1):
            postings.post(draft)


def test_ids_are_exact_over_the_unsigned_range():
    for steamid in UINT64_MAX, UINT64_MAX - 1:
        make.money(steamid, steamid % 1000)
        make.asset(steamid)

    assert (make.wallet(UINT64_MAX), make.wallet(UINT64_MAX - 1)) == (615, 614)
    assert Asset.objects.held_by(UINT64_MAX).get().owner_id == UINT64_MAX


def test_an_overflow_is_refused():
    make.money(ALICE, INT64_MAX)

    with pytest.raises(postings.AmountTooLarge):
        make.money(ALICE, 1)

    assert make.wallet(ALICE) == INT64_MAX


def test_a_merged_stack_takes_the_latest_restriction():
    later = clock.now() + timedelta(days=2)
    free, locked = make.asset(ALICE), make.asset(ALICE, tradable_after=later)

    make.posting(Kind.MERGE, [ALICE], lambda draft: draft.merge(locked, free, 1))

    merged = Asset.objects.held_by(ALICE).get()
    assert (merged.pk, merged.quantity, merged.tradable_after) == (free.pk, 2, later)


@pytest.mark.parametrize(
    "difference", [{"tags": ["a:b"]}, {"properties": {"n": True}}, {"is_copy": True}]
)
def test_unlike_stacks_do_not_merge(difference):
    one = make.asset(ALICE, properties={"n": 1})
    other = make.asset(ALICE, **{"properties": {"n": 1}} | difference)

    with pytest.raises(ValueError, match="cannot be merged"):
        make.posting(Kind.MERGE, [ALICE], lambda draft: draft.merge(one, other, 1))


def test_a_modification_keeps_the_id_and_is_in_the_journal():
    hat = make.asset(ALICE, quantity=2)

    make.posting(Kind.MODIFY, [ALICE], lambda d: d.modify(hat, tags=["a:b"], properties={"n": 1}))

    stored = Asset.objects.get()
    assert (stored.quantity, stored.tags, stored.properties) == (2, ["a:b"], {"n": 1})
    assert Move.objects.latest("pk").is_modification


def test_every_credit_repays_debt_first():
    make.money(ALICE, 30)
    make.posting(
        Kind.CHARGEBACK,
        [ALICE],
        lambda draft: debts.reclaim(draft, steamid=ALICE, amount=100, to=holders.SINK),
    )
    assert (make.wallet(ALICE), make.debt(ALICE)) == (0, 70)

    make.money(ALICE, 50)
    assert (make.wallet(ALICE), make.debt(ALICE)) == (0, 20)

    debts.forgive(steamid=ALICE, amount=5, actor=make.AGENT, reason="goodwill")
    make.money(ALICE, 50)
    assert (make.wallet(ALICE), make.debt(ALICE)) == (35, 0)


def test_a_flush_is_owed_only_for_what_steam_shows_and_did_not_cause():
    hat = make.asset(ALICE)
    assert StaleInventory.objects.get().player_id == ALICE
    StaleInventory.objects.all().delete()

    make.money(ALICE, 5)
    make.escrowed(hat.pk)

    assert not StaleInventory.objects.exists()


def test_posting_for_a_player_who_is_not_locked_is_a_bug():
    draft = Draft(kind=Kind.ADJUSTMENT, actor=actors.BEAT)
    draft.pay(holders.MINT, holders.player(BOB), 1)

    with pytest.raises(locks.LockMisuse), locks.transaction():
        locks.lock_player(ALICE)
        postings.post(draft)


def test_a_huge_float_property_survives_being_stored_and_moved():
    hat = make.asset(ALICE, properties={"mass": 3e38, "count": INT64_MAX})

    escrowed = make.escrowed(hat.pk)

    assert repr(escrowed.properties) == repr({"mass": 3e38, "count": INT64_MAX})

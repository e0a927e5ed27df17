"""The moves of a long posting are applied as sums, under the same rules as a short one's."""

import pytest
from django.db import DatabaseError, connection

from economy.ledger import holders, locks, postings
from economy.ledger.models import Asset, Kind
from offers.models import Listing
from tests.support import make
from tests.support.make import ALICE, BOB, HAT

ALICES, BOBS = holders.player(ALICE), holders.player(BOB)


@pytest.fixture(params=[0, 50], ids=["short", "long"])
def post(request):
    """Posts what `build` adds, after so many moves that have nothing to do with it."""

    def post(build):
        def padded(draft):
            for _ in range(request.param):
                draft.pay(holders.MINT, holders.SINK, 1)
            build(draft)

        make.posting(Kind.ADJUSTMENT, [ALICE, BOB], padded)

    return post


def down_and_up(stack, down, up):
    def build(draft):
        draft.destroy(stack, down)
        draft.mint_onto(stack, up, tradable_after=None)

    return build


def updates_so_far():
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT sum(n_tup_upd) FROM pg_stat_xact_user_tables
               WHERE relname IN ('ledger_asset', 'ledger_balance')"""
        )
        return cursor.fetchone()[0]


def test_thousands_of_moves_update_each_holding_at_most_twice():
    stack = make.asset(ALICE, quantity=5000)
    make.money(ALICE, 6000)

    def build(draft):
        for _ in range(1000):
            down_and_up(stack, 3, 1)(draft)
            draft.pay(ALICES, BOBS, 5)
            draft.pay(BOBS, ALICES, 1)

    with locks.transaction():
        before = updates_so_far()
        make.posting(Kind.ADJUSTMENT, [ALICE, BOB], build)
        assert 3 <= updates_so_far() - before <= 6

    assert make.holdings(ALICE) == [(HAT, 3000)]
    assert (make.wallet(ALICE), make.wallet(BOB)) == (2000, 4000)


def test_an_overdraft_is_refused_although_later_moves_would_cover_it(post):
    stack = make.asset(ALICE, quantity=2)

    with pytest.raises(postings.NotEnoughUnits):
        post(down_and_up(stack, 3, 5))
    with pytest.raises(postings.InsufficientFunds):
        post(lambda draft: (draft.pay(ALICES, BOBS, 1), draft.pay(holders.MINT, ALICES, 1)))


def test_what_arrives_can_be_passed_on(post):
    post(lambda draft: (draft.pay(holders.MINT, ALICES, 7), draft.pay(ALICES, BOBS, 7)))

    assert (make.wallet(ALICE), make.wallet(BOB)) == (0, 7)


def test_a_stack_that_is_emptied_stays_gone(post):
    stack = make.asset(ALICE, quantity=2)

    with pytest.raises(DatabaseError, match="is gone"):
        post(down_and_up(stack, 2, 1))


def test_moves_that_cancel_out_still_need_the_true_holder(post):
    stack = Asset.objects.get(pk=make.asset(ALICE).pk)
    stack.owner_id = BOB

    with pytest.raises(DatabaseError, match="does not hold it"):
        post(lambda d: (d.mint_onto(stack, 1, tradable_after=None), d.destroy(stack, 1)))


def test_a_move_needs_sound_ends(post):
    with pytest.raises(DatabaseError, match="two ends"):
        post(lambda draft: draft.pay(holders.Holder("mint", ALICE), BOBS, 1))


def test_a_listing_shrinks_to_its_stacks_lowest_point(post):
    stack = make.listed(ALICE, quantity=5)

    post(down_and_up(stack, 3, 9))

    assert (Listing.objects.get().quantity, make.holdings(ALICE)) == (2, [(HAT, 11)])

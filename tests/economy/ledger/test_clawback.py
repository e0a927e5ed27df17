import pytest

from economy.ledger import actors, clawback, holders, locks
from economy.ledger.drafts import Draft
from economy.ledger.models import Asset, Claim, Kind, Move, Origin
from economy.ledger.postings import AlreadyRemedied, post
from tests.support import make
from tests.support.make import ALICE, BOB, HAT


@pytest.fixture
def stack():
    return make.asset(ALICE, quantity=4)


@locks.transaction()
def charge_back(stack):
    locks.lock_player(ALICE)
    taking = clawback.Clawback(Draft(kind=Kind.CHARGEBACK, actor=actors.BEAT), ALICE)
    taking.take_back({Move.objects.get(posting=stack.posting_id): 400})
    taking.post()
    return taking


@locks.transaction()
def deliver(escrowed, to):
    locks.lock_players(ALICE, to)
    draft = Draft(kind=Kind.STEAM_DELIVERY, actor=actors.STEAM)
    delivered = draft.transfer(escrowed, holders.player(to), 1, origin=Origin.TRADE)
    post(draft)
    clawback.settle_claims(escrowed=escrowed, delivered=delivered)


def test_it_takes_what_is_there_and_charges_for_the_rest(stack):
    make.consumed(stack.pk)
    make.money(BOB, 1)
    make.sale(ALICE, BOB, stack.pk, price=1)

    taking = charge_back(stack)

    assert (taking.units_taken, taking.units_lost, make.debt(ALICE)) == (2, 2, 199)
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([], [(HAT, 1)])


def test_what_support_removed_is_not_charged_for(stack):
    make.posting(Kind.REMOVAL, [ALICE], lambda draft: draft.destroy(stack, 3))

    taking = charge_back(stack)

    assert (taking.units_taken, taking.units_lost, make.debt(ALICE)) == (1, 0, 0)


def test_a_removal_that_a_chargeback_counted_cannot_be_rolled_back_as_well(stack):
    removal = make.posting(Kind.REMOVAL, [ALICE], lambda draft: draft.destroy(stack, 4))
    charge_back(stack)

    with pytest.raises(AlreadyRemedied):
        make.rolled_back(removal)


def test_nothing_is_remedied_twice(stack):
    make.consumed(stack.pk)
    charge_back(stack)

    again = charge_back(stack)

    assert (again.units_taken, again.units_lost, make.debt(ALICE)) == (0, 0, 100)


def test_a_claim_is_collected_if_the_item_returns_and_is_owed_if_it_does_not(stack):
    escrowed = make.escrowed(stack.pk, 2)
    assert charge_back(stack).units_claimed == 2
    assert (Asset.objects.in_escrow().get().quantity, make.debt(ALICE)) == (2, 0)

    deliver(escrowed, ALICE)
    assert (make.holdings(ALICE), make.debt(ALICE)) == ([], 0)

    deliver(escrowed, BOB)
    assert (make.holdings(BOB), make.debt(ALICE)) == ([(HAT, 1)], 100)
    assert Claim.objects.get().quantity == 0

import pytest

from economy.ledger import holders, postings, rollback
from economy.ledger.models import Asset, Kind, Origin, Posting
from economy.ledger.rollback import State, Step
from economy.players.models import Notification
from offers import buy_orders
from offers.models import Sale
from tests.support import make, races
from tests.support.make import AGENT, ALICE, BOB, CAROL, HAT


@pytest.fixture
def sale():
    make.money(BOB, 1000)
    return make.sale(ALICE, BOB, make.asset(ALICE).pk, price=1000)


def plan_of(posting_id):
    return rollback.plan(Posting.objects.get(pk=posting_id))


def confirm(preview, may_mint=False, reason="stolen account"):
    return rollback.perform(
        preview.steps, token=preview.token, actor=AGENT, reason=reason, may_mint=may_mint
    )


def test_the_item_returns_and_the_buyer_gets_the_full_price(sale):
    preview = rollback.preview(plan_of(sale.sale_id).steps)
    assert make.holdings(BOB) == [(HAT, 1)]
    assert sorted(preview.sentences()) == [
        f"{ALICE} gets 1 × Hat 100.",
        f"{ALICE} gives up $9.50.",
        f"{BOB} gets $10.00.",
        f"{BOB} gives up 1 × Hat 100.",
        "The site gives back $0.50 in fees.",
    ]

    [reversal] = confirm(preview)

    assert (make.holdings(ALICE), make.holdings(BOB)) == ([(HAT, 1)], [])
    assert (make.wallet(ALICE), make.wallet(BOB)) == (0, 1000)
    assert Posting.objects.get(pk=reversal).reverses_id == sale.sale_id
    assert Sale.objects.get().reversal_id == reversal
    assert Notification.objects.filter(kind="sale_reversed").count() == 2
    assert plan_of(sale.sale_id).state == State.REVERSED


def test_spent_proceeds_end_buy_orders_and_leave_debt(sale):
    make.money(ALICE, -500)
    buy_orders.place(buyer=ALICE, itemdefid=HAT, price=100, quantity=3)

    preview = make.rolled_back(sale.sale_id)

    assert f"{ALICE} is left with $5.00 of new debt." in preview.sentences()
    assert (make.wallet(ALICE), make.debt(ALICE), make.wallet(BOB)) == (0, 500, 1000)
    assert buy_orders.find(ALICE, HAT) is None


def test_a_resale_is_unwound_newest_first(sale):
    make.money(CAROL, 2000)
    resale = make.sale(BOB, CAROL, sale.asset_id, price=2000)
    plan = plan_of(sale.sale_id)
    assert (plan.state, plan.steps) == (State.RESOLD, [Step(resale.sale_id), Step(sale.sale_id)])
    with pytest.raises(rollback.CannotRollBack):
        rollback.preview([Step(sale.sale_id)])

    make.rolled_back(*plan.steps)

    assert [make.wallet(each) for each in (ALICE, BOB, CAROL)] == [0, 1000, 2000]
    assert make.holdings(ALICE) == [(HAT, 1)]


@pytest.mark.parametrize("lose", [make.consumed, make.escrowed])
def test_an_item_out_of_reach_is_made_good_with_a_marked_copy(sale, lose):
    lose(sale.asset_id)
    in_escrow = list(Asset.objects.in_escrow())
    plan = plan_of(sale.sale_id)
    assert plan.state == State.OUT_OF_REACH
    preview = rollback.preview(plan.steps)
    with pytest.raises(rollback.NeedsSupervisor):
        confirm(preview)

    confirm(preview, may_mint=True)

    assert Asset.objects.held_by(ALICE).get().is_copy
    assert (make.wallet(ALICE), make.wallet(BOB)) == (0, 0)
    assert list(Asset.objects.in_escrow()) == in_escrow
    assert plan_of(sale.sale_id).state == State.REVERSED


def test_no_copy_is_minted_once_the_item_is_back_with_the_buyer(sale):
    in_escrow = make.escrowed(sale.asset_id)
    requested = rollback.preview(plan_of(sale.sale_id).steps)

    def give_back(draft):
        draft.transfer(in_escrow, holders.player(BOB), 1, origin=Origin.TRADE)

    make.posting(Kind.STEAM_RETURN, [BOB], give_back)

    with pytest.raises(rollback.PreviewOutdated):
        confirm(requested, may_mint=True)
    assert make.holdings(ALICE) == []


def test_a_preview_spends_few_queries_on_each_sale(django_assert_max_num_queries):
    make.money(BOB, 10_000)
    steps = [Step(make.sale(ALICE, BOB, make.asset(ALICE).pk).sale_id) for _ in range(10)]

    with django_assert_max_num_queries(11 + 8 * len(steps)):
        rollback.preview(steps)


def test_one_lost_item_makes_one_copy_however_often_it_was_sold(sale):
    make.money(CAROL, 1000)
    resale = make.sale(BOB, CAROL, sale.asset_id)
    make.consumed(resale.asset_id)
    make.rolled_back(Step(resale.sale_id, one_sided=True))

    assert plan_of(sale.sale_id).state == State.HELD
    make.rolled_back(sale.sale_id)

    assert (make.holdings(ALICE), make.holdings(BOB)) == ([(HAT, 1)], [])


def test_a_change_since_the_preview_stops_it(sale):
    preview = rollback.preview([Step(sale.sale_id)])
    make.money(ALICE, -1)

    with pytest.raises(rollback.PreviewOutdated):
        confirm(preview)

    assert make.holdings(BOB) == [(HAT, 1)]


def test_two_agents_confirming_at_once_reverse_it_once(sale):
    preview = rollback.preview([Step(sale.sale_id)])

    results = races.race(lambda: confirm(preview), lambda: confirm(preview))

    assert len(races.winners(results)) == 1
    assert make.wallet(BOB) == 1000
    with pytest.raises(postings.AlreadyRemedied):
        rollback.preview([Step(sale.sale_id, one_sided=True)])


def test_merged_units_leave_oldest_first_and_a_rollback_takes_its_own(sale):
    make.money(BOB, 1000)
    second = make.sale(CAROL, BOB, make.asset(CAROL).pk)
    stack = make.asset(BOB)
    for receipt in sale, second:
        bought = Asset.objects.get(pk=receipt.asset_id)
        make.posting(Kind.MERGE, [BOB], lambda draft, bought=bought: draft.merge(bought, stack, 1))

    make.rolled_back(second.sale_id)
    make.consumed(stack.pk)
    assert plan_of(sale.sale_id).state == State.HELD
    make.consumed(stack.pk)
    assert plan_of(sale.sale_id).state == State.OUT_OF_REACH


def test_grants_and_adjustments_roll_back():
    stack = make.asset(ALICE, quantity=3)
    credit = make.money(ALICE, 100)
    debit = make.money(ALICE, -40)
    make.consumed(stack.pk)

    make.rolled_back(credit, *plan_of(stack.posting_id).steps)
    assert (make.holdings(ALICE), make.debt(ALICE)) == ([], 40)

    assert make.rolled_back(debit).mints
    assert (make.wallet(ALICE), make.debt(ALICE)) == (0, 0)

"""A rollback decides unit by unit. Alice sells, Bob buys, and Carol is a third account."""

import pytest

from economy.inventory import consumption
from economy.ledger import postings, rollback
from economy.ledger.clawback import Clawback
from economy.ledger.models import Asset, Case, Claim, Kind, Move, Posting
from economy.ledger.rollback import Step
from tests.support import make
from tests.support.asset_server import ROLLBACK, set_owned, set_unowned, trade
from tests.support.make import AGENT, ALICE, BOB, CAROL, DAVE, HAT
from tests.support.store import later

START = 100_000


@pytest.fixture(autouse=True)
def _wallets(settings):
    settings.STEAM_SETTLE_SECONDS = 0
    for steamid in BOB, CAROL:
        make.money(steamid, START)


def sell(units=1, price=100, **fields):
    stack = make.asset(ALICE, quantity=units, **fields)
    return make.sale(ALICE, BOB, stack.pk, price=price, amount=units)


def undo(receipt, victim=ALICE):
    posting = Posting.objects.get(pk=receipt.sale_id)
    return make.rolled_back(*rollback.steps_to_undo([posting], victim=victim))


def units(steamid):
    """Originals, and copies."""
    held = Asset.objects.held_by(steamid)
    return tuple(sum(a.quantity for a in held if a.is_copy == wanted) for wanted in (False, True))


def spent(steamid):
    return START - make.wallet(steamid) + make.debt(steamid)


def remove(steamid, asset_id, quantity):
    consumption.remove(
        steamid=steamid, asset_id=asset_id, quantity=quantity, actor=AGENT, reason="test"
    )
    return Posting.objects.filter(kind=Kind.REMOVAL).latest("pk").pk


def list_on_steam(receipt, amount=1):
    return set_unowned(BOB, receipt.asset_id, 5, amount=amount, is_market=1)["new_assetid"]


@pytest.mark.parametrize(("victim", "bob_pays"), [(ALICE, 10), (BOB, 0)])
def test_of_a_partly_consumed_stack_only_the_consumed_unit_is_copied(victim, bob_pays):
    ore = sell(1000, price=10)
    make.consumed(ore.asset_id)

    preview = undo(ore, victim)

    assert (units(ALICE), units(BOB)) == ((999, 1), (0, 0))
    assert (make.wallet(ALICE), spent(BOB)) == (0, bob_pays)
    assert f"{BOB} gives up 999 × Hat 100." in preview.sentences()
    assert not Claim.objects.exists()


@pytest.mark.parametrize(("victim", "pays_meanwhile"), [(ALICE, 100), (BOB, 0)])
def test_a_cancelled_steam_listing_is_collected_and_refunded_once(victim, pays_meanwhile):
    hat = sell()
    listed = list_on_steam(hat)
    preview = undo(hat, victim)
    assert (units(ALICE), spent(BOB)) == ((0, 1), pays_meanwhile)
    assert any("is taken if it returns" in each for each in preview.sentences())
    promise = f"{BOB} gets $1.00 back if all of that is taken."
    assert (promise in preview.sentences()) == bool(pays_meanwhile)

    assert set_owned(BOB, listed, 5, ROLLBACK)["success"]

    assert (units(ALICE), units(BOB), spent(BOB)) == ((0, 1), (0, 0), 0)
    assert Claim.objects.get().quantity == 0


def test_a_claim_may_name_only_an_asset_in_escrow():
    hats = sell(3)
    listed = list_on_steam(hats, amount=3)
    Claim.objects.create(asset_id=listed, posting_id=hats.sale_id, quantity=2, worth=0)

    set_owned(BOB, listed, 5, ROLLBACK, amount=3)

    assert units(BOB) == (1, 0)


def test_a_listing_that_sells_on_steam_stays_with_its_honest_buyer():
    hat = sell()
    listed = list_on_steam(hat)
    undo(hat)

    set_owned(CAROL, listed, 5)

    assert (units(CAROL), spent(CAROL), spent(BOB), make.debt(BOB)) == ((1, 0), 0, 100, 0)


def test_what_was_parked_with_a_friend_is_collected_when_it_comes_back_by_any_hops():
    hats = sell(3)
    parked = trade(BOB, CAROL, hats.asset_id, 1, amount=2)
    preview = undo(hats)
    assert any("with someone else" in each for each in preview.sentences())
    assert (units(ALICE), spent(BOB)) == ((1, 2), 200)

    trade(DAVE, BOB, trade(CAROL, DAVE, parked, 2), 3)

    assert (units(BOB), units(CAROL), spent(BOB)) == ((0, 0), (1, 0), 100)


def test_a_claim_takes_no_other_unit_of_the_same_item():
    hat = sell()
    trade(BOB, CAROL, hat.asset_id)
    undo(hat)

    trade(DAVE, BOB, make.asset(DAVE).pk, 2)

    assert (units(BOB), spent(BOB)) == ((1, 0), 100)


def test_steam_can_roll_back_a_delivery_that_was_collected():
    hat = sell()
    parked = trade(BOB, CAROL, hat.asset_id, 1)
    undo(hat)
    collected = trade(CAROL, BOB, parked, 2)

    returned = trade(BOB, CAROL, collected, 2, action=ROLLBACK)

    assert (units(BOB), units(CAROL), spent(BOB)) == ((0, 0), (1, 0), 100)
    assert not Case.objects.exists()
    trade(CAROL, BOB, returned, 3)
    assert (units(BOB), units(CAROL), spent(BOB)) == ((0, 0), (0, 0), 0)


def test_a_unit_that_came_back_to_the_buyer_by_any_road_returns_itself():
    hat = sell()
    trade(CAROL, BOB, trade(BOB, CAROL, hat.asset_id, 1), 2)

    assert not undo(hat).mints
    assert (units(ALICE), units(BOB), spent(BOB)) == ((1, 0), (0, 0), 0)


def test_a_unit_that_the_thief_gave_back_through_steam_is_not_copied():
    hat = sell()
    trade(BOB, ALICE, hat.asset_id)

    undo(hat)

    assert (units(ALICE), make.wallet(ALICE), spent(BOB)) == ((1, 0), 0, 0)


def test_a_later_rollback_of_the_resale_collects_the_unit():
    hat = sell()
    resale = make.sale(BOB, CAROL, hat.asset_id, price=500)
    make.rolled_back(Step(hat.sale_id, one_sided=True))

    make.rolled_back(resale.sale_id)

    assert [units(each) for each in (ALICE, BOB, CAROL)] == [(0, 1), (0, 0), (0, 0)]
    assert (spent(BOB), spent(CAROL)) == (0, 0)


def test_held_resold_and_consumed_units_of_one_sale_each_go_their_way():
    ore = sell(10)
    make.sale(BOB, CAROL, ore.asset_id, price=300, amount=4)
    make.consumed(ore.asset_id, 1)

    undo(ore)

    assert [units(each) for each in (ALICE, BOB, CAROL)] == [(9, 1), (0, 0), (0, 0)]
    assert (spent(BOB), spent(CAROL)) == (100, 0)


def test_a_thief_cannot_have_his_own_goods_copied_by_selling_them_with_the_loot():
    loot, own = sell(), make.asset(BOB, quantity=99)
    stack = Asset.objects.get(pk=loot.asset_id)
    make.posting(Kind.MERGE, [BOB], lambda draft: draft.merge(stack, own, 1))
    resale = make.sale(BOB, CAROL, own.pk, price=10, amount=100)
    trade(CAROL, DAVE, resale.asset_id, amount=100)

    undo(loot)

    assert (units(ALICE), units(BOB)) == ((0, 1), (0, 0))


def test_a_change_to_the_item_outdates_the_preview_and_is_undone():
    hat = sell(tags=["paint:gold"], properties={"kills": 90})
    stale = rollback.preview([Step(hat.sale_id)])
    make.modified(hat.asset_id, tags=[], properties={"kills": 0})

    with pytest.raises(rollback.PreviewOutdated):
        rollback.perform(stale.steps, token=stale.token, actor=AGENT, reason="x", may_mint=True)
    fresh = make.rolled_back(hat.sale_id)

    returned = Asset.objects.held_by(ALICE).get()
    assert (returned.tags, returned.properties) == (["paint:gold"], {"kills": 90})
    assert any("as it was sold" in each for each in fresh.sentences())


def test_a_copy_is_as_sold_whatever_befell_the_rest_of_the_sellers_stack():
    stack = make.asset(ALICE, quantity=2, tags=["paint:gold"], properties={"kills": 90})
    hat = make.sale(ALICE, BOB, stack.pk)
    make.modified(stack.pk, tags=["paint:tan"], properties={"wear": 1})
    make.consumed(hat.asset_id)

    undo(hat)

    copy = Asset.objects.held_by(ALICE).get(is_copy=True)
    assert (copy.tags, copy.properties) == (["paint:gold"], {"kills": 90})


def test_undoing_a_removal_returns_all_but_the_unit_that_was_refunded():
    granted, bought = make.asset(ALICE, quantity=499), make.asset(ALICE)
    make.posting(Kind.MERGE, [ALICE], lambda draft: draft.merge(bought, granted, 1))
    removal = remove(ALICE, granted.pk, 500)

    def refund(draft):
        Clawback(draft, ALICE).take_back({Move.objects.get(posting=bought.posting_id): 100})

    make.posting(Kind.REFUND, [ALICE], refund)

    make.rolled_back(removal)

    assert (make.holdings(ALICE), make.debt(ALICE)) == ([(HAT, 499)], 0)
    with pytest.raises(postings.AlreadyRemedied):
        make.rolled_back(removal)


def test_what_support_removed_from_the_buyer_counts_as_returned_once():
    hats = sell(2)
    removal = remove(BOB, hats.asset_id, 2)

    undo(hats)

    assert (units(ALICE), spent(BOB)) == ((0, 2), 0)
    with pytest.raises(postings.AlreadyRemedied):
        make.rolled_back(removal)


def restore_through_steam(asset_id, holder=BOB):
    copy = set_unowned(holder, asset_id, 9, leave_original=1)["new_assetid"]
    assert set_owned(ALICE, copy, 9, leave_original=1)["success"]


def test_what_steam_support_restored_is_not_returned_as_well():
    hat = sell()
    restore_through_steam(hat.asset_id)

    undo(hat)

    assert (units(ALICE), units(BOB), spent(BOB)) == ((0, 1), (0, 0), 0)


def test_support_hears_when_steam_restores_what_a_rollback_had_copied():
    hat = sell()
    parked = trade(BOB, CAROL, hat.asset_id)
    undo(hat)

    restore_through_steam(parked, CAROL)

    case = Case.objects.get()
    assert (case.topic, case.player_id) == (Case.Topic.DOUBLED_UNITS, ALICE)


def test_a_unit_that_steam_may_still_take_back_has_to_wait(settings):
    settings.STEAM_SETTLE_SECONDS = 300
    hat = sell()
    set_owned(BOB, set_unowned(BOB, hat.asset_id)["new_assetid"])

    with pytest.raises(rollback.CannotRollBack, match="only just delivered"):
        undo(hat)
    with later(seconds=301):
        undo(hat)

    assert units(ALICE) == (1, 0)

"""Each sequence of calls that Steam is known or thought to make."""

from datetime import timedelta

import pytest

from economy.base import clock
from economy.catalog import currencies
from economy.ledger import balances, debts, freezes, holders, rollback, tracing
from economy.ledger.models import Asset, Case, EscrowBalance, Kind, Move, Posting, StaleInventory
from tests.support import make
from tests.support.asset_server import COMMIT, ROLLBACK, set_owned, set_unowned, trade
from tests.support.make import AGENT, ALICE, BOB, CAROL, HAT


def unowned():
    return list(Asset.objects.in_escrow().order_by("pk").values_list("quantity", flat=True))


def amounts(currency):
    """Alice's, Bob's and the unowned."""
    pool = EscrowBalance.objects.filter(pk=currency).first()
    held = [balances.get_balance(each, currency).available for each in (ALICE, BOB)]
    return *held, pool.amount if pool else 0


def test_a_commit_swaps_the_items_of_both_sides_under_one_reference():
    hat, other_hat, boot = make.asset(ALICE), make.asset(ALICE), make.asset(BOB, 200)
    StaleInventory.objects.all().delete()
    sides = [(ALICE, BOB, hat), (ALICE, BOB, other_hat), (BOB, ALICE, boot)]

    taken = [(to, set_unowned(by, item.pk, 9)["new_assetid"]) for by, to, item in sides]
    assert (make.holdings(ALICE), make.holdings(BOB)) == ([], [])
    given = [set_owned(to, assetid, 9)["new_assetid"] for to, assetid in taken]

    assert (make.holdings(ALICE), make.holdings(BOB)) == ([(200, 1)], [(HAT, 1), (HAT, 1)])
    assert [Asset.objects.get(pk=each).original_id for each in given] == [
        item.pk for *_, item in sides
    ]
    assert Posting.objects.filter(reference="9").count() == 6
    assert not StaleInventory.objects.exists()


def test_a_delivery_keeps_tags_clears_properties_and_settles():
    hat = make.asset(ALICE, tags=["color:red"], properties={"kills": 3})

    delivered = Asset.objects.get(pk=trade(ALICE, BOB, hat.pk))

    assert (delivered.tags, delivered.properties, delivered.origin) == (["color:red"], {}, "trade")
    assert delivered.settles_at - delivered.acquired_at == timedelta(seconds=300)


def test_a_cancel_before_delivery_returns_the_item_as_it_was():
    hat = make.asset(ALICE, properties={"kills": 3})

    escrowed = set_unowned(ALICE, hat.pk)["new_assetid"]
    returned = Asset.objects.get(pk=set_owned(ALICE, escrowed, action=ROLLBACK)["new_assetid"])

    assert (returned.properties, returned.origin) == ({"kills": 3}, hat.origin)
    assert returned.posting.kind == Kind.STEAM_RETURN
    assert not returned.is_settling


def test_a_rollback_after_delivery_restores_the_item_and_is_no_handover():
    hat = make.asset(ALICE, properties={"kills": 3})

    back = trade(BOB, ALICE, trade(ALICE, BOB, hat.pk), action=ROLLBACK)

    assert (make.holdings(ALICE), make.holdings(BOB)) == ([(HAT, 1)], [])
    returned = Asset.objects.get(pk=back)
    assert (returned.properties, returned.origin) == ({"kills": 3}, hat.origin)
    [fragment] = tracing.follow(Move.objects.get(target_asset=hat))
    assert fragment.handovers == []


def test_nothing_that_arose_since_the_trade_blocks_its_rollback():
    make.itemdef(market_tradable_restriction=7)
    delivered = trade(ALICE, BOB, make.asset(ALICE).pk, is_market=1)
    make.itemdef(tradable=False, marketable=False)
    make.posting(
        Kind.CHARGEBACK,
        [BOB],
        lambda draft: debts.reclaim(draft, steamid=BOB, amount=5, to=holders.SINK),
    )
    for steamid in ALICE, BOB:
        freezes.freeze(steamid=steamid, actor=AGENT)

    back = trade(BOB, ALICE, delivered, action=ROLLBACK)

    assert Asset.objects.held_by(ALICE).get(pk=back).tradable_after is None


@pytest.mark.parametrize("on_owned", [0, 1])
def test_a_one_sided_undo_makes_one_marked_copy(on_owned):
    delivered = trade(ALICE, BOB, make.asset(ALICE, properties={"kills": 3}).pk)

    copy = set_unowned(BOB, delivered, action=ROLLBACK, leave_original=1)["new_assetid"]
    given = set_owned(ALICE, copy, action=ROLLBACK, leave_original=on_owned)["new_assetid"]

    assert Asset.objects.held_by(BOB).get().pk == delivered
    mine = Asset.objects.held_by(ALICE).get(pk=given)
    assert (mine.is_copy, mine.origin, mine.properties) == (True, "rollback", {"kills": 3})
    assert unowned() == []
    assert set_owned(ALICE, copy, 2, ROLLBACK, leave_original=1)["code"] == "not_unowned"


def test_leave_original_on_the_second_call_alone_leaves_the_unowned_item():
    escrowed = set_unowned(BOB, make.asset(BOB).pk, action=ROLLBACK)["new_assetid"]

    set_owned(ALICE, escrowed, action=ROLLBACK, leave_original=1)
    assert unowned() == [1]
    set_owned(BOB, escrowed, action=ROLLBACK)

    assert Asset.objects.held_by(ALICE).get().is_copy
    assert not Asset.objects.held_by(BOB).get().is_copy


def test_a_market_listing_sells_in_parts_and_is_cancelled_under_a_new_reference():
    stack = make.asset(ALICE, quantity=10)

    listed = set_unowned(ALICE, stack.pk, 50, amount=7, is_market=1)["new_assetid"]
    set_owned(BOB, listed, 50, amount=2, is_market=1)
    set_owned(CAROL, listed, 51, amount=1, is_market=1)
    set_owned(BOB, listed, 52, amount=1, is_market=1)
    assert set_owned(BOB, listed, 53, amount=4, is_market=1)["code"] == "not_enough_units"
    set_owned(ALICE, listed, 54, ROLLBACK, amount=3, is_market=1)

    assert Asset.objects.get(pk=stack.pk).quantity == 3
    assert make.holdings(ALICE) == [(HAT, 3), (HAT, 3)]
    assert (make.holdings(BOB), make.holdings(CAROL)) == ([(HAT, 2), (HAT, 1)], [(HAT, 1)])
    assert unowned() == []


@pytest.mark.parametrize(
    ("defined", "is_market", "action", "days"),
    [
        (7, 1, COMMIT, 7),
        ("3", 1, COMMIT, 3),
        (10**12, 1, COMMIT, 3650),
        ("a week", 1, COMMIT, None),
        (7, 0, COMMIT, None),
        (7, 1, ROLLBACK, None),
    ],
)
def test_only_a_market_purchase_takes_its_definitions_lock(defined, is_market, action, days):
    make.itemdef(market_tradable_restriction=defined)

    with clock.at(now := clock.now()):
        given = trade(ALICE, BOB, make.asset(ALICE).pk, is_market=is_market, action=action)

    assert Asset.objects.get(pk=given).tradable_after == (days and now + timedelta(days=days))


@pytest.mark.parametrize("action", [0, 100, 103, 2**32 - 1])
def test_any_audit_action_and_the_widest_ids_are_exact(action):
    widest = 2**64 - 1

    given = trade(ALICE, widest, make.asset(ALICE).pk, widest, action=action)

    posting = Asset.objects.held_by(widest).get(pk=given).posting
    assert (posting.reference, posting.details["audit_action"]) == (str(widest), action)


def test_currency_passes_through_a_pool_in_parts(gold):
    make.money(ALICE, 100, gold)

    taken = set_unowned(ALICE, 0, currencyid=gold, amount=60)
    assert taken == {"success": True, "new_contextid": 2}
    assert set_owned(BOB, currencyid=gold, amount=45) == taken
    assert set_owned(BOB, None, 2, currencyid=gold, amount=16)["code"] == "not_unowned"
    assert amounts(gold) == (40, 45, 15)

    currencies.define_currency(currency_id=gold, name="Gold", tradable=False)
    set_unowned(BOB, action=ROLLBACK, currencyid=gold, amount=45)
    set_owned(ALICE, action=ROLLBACK, currencyid=gold, amount=60)
    assert amounts(gold) == (100, 0, 0)


@pytest.mark.parametrize(("on_unowned", "on_owned"), [(1, 0), (1, 1), (None, 1)])
def test_a_one_sided_undo_of_currency_mints_once(gold, on_unowned, on_owned):
    for steamid in ALICE, CAROL:
        make.money(steamid, 30, gold)
        set_unowned(steamid, reference=steamid, currencyid=gold, amount=30)
    set_owned(BOB, reference=ALICE, currencyid=gold, amount=30)
    undo = {"reference": ALICE, "action": ROLLBACK, "currencyid": gold, "amount": 30}

    if on_unowned:
        set_unowned(BOB, **undo, leave_original=1)
    set_owned(ALICE, **undo, leave_original=on_owned)
    set_owned(ALICE, **undo, leave_original=1)

    assert amounts(gold) == (30, 30, 30)  # Carol's trade still has its 30


def test_steam_is_told_when_delivered_currency_repays_a_debt(gold):
    make.money(ALICE, 30, gold)
    make.posting(
        Kind.ROLLBACK,
        [BOB],
        lambda draft: debts.reclaim(draft, steamid=BOB, amount=20, to=holders.SINK, currency=gold),
    )

    set_unowned(ALICE, currencyid=gold, amount=30)
    set_owned(BOB, currencyid=gold, amount=30)

    assert amounts(gold) == (0, 10, 0)
    assert StaleInventory.objects.filter(player=BOB).exists()


@pytest.mark.parametrize(("receiver", "action", "kept"), [(ALICE, ROLLBACK, 0), (BOB, COMMIT, 1)])
def test_an_item_owed_back_is_collected_only_if_it_returns(receiver, action, kept):
    hat = make.asset(ALICE)
    escrowed = set_unowned(ALICE, hat.pk)["new_assetid"]
    make.rolled_back(rollback.Step(hat.posting_id, one_sided=True))

    assert set_owned(receiver, escrowed, action=action)["success"]

    assert len(make.holdings(receiver)) == kept
    assert Asset.objects.get(pk=escrowed).claims.get().quantity == kept


@pytest.mark.parametrize("send", [set_unowned, set_owned])
def test_a_rollback_that_fails_opens_one_case(send):
    gone = make.asset(ALICE)
    make.consumed(gone.pk)

    assert not send(BOB, gone.pk, 8, COMMIT)["success"]
    assert not Case.objects.exists()
    for _ in range(2):
        assert not send(BOB, gone.pk, 8, ROLLBACK)["success"]

    case = Case.objects.get(topic=Case.Topic.FAILED_STEAM_ROLLBACK, player=BOB)
    assert (case.details["assetid"], case.details["reference"]) == (gone.pk, 8)

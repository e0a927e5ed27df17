from collections import Counter
from datetime import timedelta
from itertools import count

import pytest

from economy.base import clock
from economy.inventory import grants, unpacking
from economy.inventory.errors import BrokenDefinition, LimitExceeded, UnknownItem
from economy.ledger import freezes
from economy.ledger.actors import GAME_SERVER
from economy.ledger.models import Asset, Kind, Origin, Posting
from economy.players.models import Notification
from tests.support import make
from tests.support.make import AGENT, ALICE, HAT

ORE, KIT, LOOT, PAINTS = 200, 300, 400, 500


@pytest.fixture(autouse=True)
def _catalog():
    make.itemdef(HAT)
    make.itemdef(ORE, auto_stack=True)


def grant(*items, **options):
    return grants.grant(steamid=ALICE, items=items, actor=GAME_SERVER, **options)


def test_each_unit_is_an_item_unless_it_auto_stacks():
    granted = grant((HAT, 2), (ORE, 5), (ORE, 1))
    assert make.holdings(ALICE) == [(HAT, 1), (HAT, 1), (ORE, 6)]
    assert [asset.quantity for asset in granted.assets] == [1, 1, 6]
    assert Posting.objects.get().pk == granted.posting_id


def test_a_later_grant_joins_the_stack():
    [first], [second] = grant((ORE, 5)).assets, grant((ORE, 2)).assets
    assert (second.pk, second.quantity) == (first.pk, 7)


@pytest.mark.parametrize(
    "difference",
    [
        {"origin": Origin.SALE},
        {"origin": Origin.PURCHASE},
        {"tags": ["vein:deep"]},
        {"properties": {"purity": 3}},
        {"is_sandbox": True},
        {"settles_at": clock.now() + timedelta(days=1)},
    ],
)
def test_a_grant_does_not_join_a_stack_that_differs(difference):
    make.asset(ALICE, ORE, 3, **difference)
    grant((ORE, 1))
    assert make.holdings(ALICE) == [(ORE, 3), (ORE, 1)]


def test_purchases_stay_apart_even_within_one_draft():
    grant((ORE, 1))

    def buy_twice(draft):
        for _ in range(2):
            grants.add_to_draft(
                draft, steamid=ALICE, itemdefid=ORE, quantity=4, origin=Origin.PURCHASE
            )

    make.posting(Kind.PURCHASE, [ALICE], buy_twice)
    assert make.holdings(ALICE) == [(ORE, 1), (ORE, 4), (ORE, 4)]


def test_a_restricted_grant_locks_the_stack_that_it_joins():
    grant((ORE, 1))
    now = clock.now()
    with clock.at(now):
        grant((ORE, 1), is_trade_locked=True)
    grant((ORE, 1))
    stack = Asset.objects.get()
    assert (stack.quantity, stack.tradable_after) == (3, now + timedelta(hours=72))


def test_nested_bundles_multiply_and_leave_their_tags():
    make.itemdef(KIT, type="bundle", bundle=f"{HAT};{ORE}x3", tags="set:miner")
    make.itemdef(301, type="bundle", bundle=f"{KIT}x2;{ORE}", tags="event:winter")
    assert [(a.itemdef_id, a.quantity, a.tags) for a in grant((301, 1)).assets] == [
        (HAT, 1, ["event:winter", "set:miner"]),
        (HAT, 1, ["event:winter", "set:miner"]),
        (ORE, 6, ["event:winter", "set:miner"]),
        (ORE, 1, ["event:winter"]),
    ]


@pytest.fixture
def every_ticket_in_turn(monkeypatch):
    tickets = count()
    monkeypatch.setattr(unpacking.secrets, "randbelow", lambda bound: next(tickets) % bound)


@pytest.mark.parametrize("kind", ["generator", "playtimegenerator"])
def test_a_generators_odds_are_exactly_its_weights(kind, every_ticket_in_turn):
    make.itemdef(LOOT, type=kind, bundle=f"{HAT}x3;{ORE}x97")
    grant((LOOT, 100))
    assert make.holdings(ALICE) == [(HAT, 1)] * 3 + [(ORE, 97)]


def test_each_unit_draws_its_own_tag(every_ticket_in_turn):
    make.itemdef(
        PAINTS, type="tag_generator", tag_generator_name="paint", tag_generator_values="red:4;gold"
    )
    make.itemdef(KIT, type="bundle", bundle=f"{HAT}x5", tag_generators=str(PAINTS))
    tags = Counter(tag for asset in grant((KIT, 1)).assets for tag in asset.tags)
    assert tags == {"paint:red": 4, "paint:gold": 1}


def test_the_real_source_of_chance_follows_the_weights():
    make.itemdef(201, auto_stack=True)
    make.itemdef(LOOT, type="generator", bundle=f"{ORE}x9;201")
    grant((LOOT, 10_000))
    assert 790 < dict(make.holdings(ALICE))[201] < 1210  # seven standard deviations


@pytest.mark.parametrize(
    ("rare_outcome", "refusal"),
    [
        (None, UnknownItem),
        ({"type": "bundle"}, BrokenDefinition),
        ({"type": "bundle", "bundle": "1xx"}, BrokenDefinition),
        ({"type": "tag_generator"}, BrokenDefinition),
        (
            {"type": "tag_generator", "tag_generator_name": "a", "tag_generator_values": "b"},
            BrokenDefinition,
        ),
        ({"type": "bundle", "bundle": str(HAT), "tag_generators": str(ORE)}, BrokenDefinition),
    ],
)
def test_a_broken_outcome_fails_every_draw(rare_outcome, refusal):
    make.itemdef(LOOT, type="generator", bundle=f"{HAT}x999999999;{KIT}")
    if rare_outcome:
        make.itemdef(KIT, **rare_outcome)
    with pytest.raises(refusal):
        grant((HAT, 1), (LOOT, 1))
    assert make.holdings(ALICE) == []


def test_a_tag_generator_is_not_an_item_nor_an_item_a_tag_generator():
    make.itemdef(PAINTS, type="tag_generator", tag_generator_name="a", tag_generator_values="b")
    make.itemdef(KIT, type="bundle", bundle=str(HAT), tag_generators=str(ORE))
    for itemdefid in PAINTS, KIT:
        with pytest.raises(BrokenDefinition):
            grant((itemdefid, 1))


def test_bundles_nest_to_the_limit_and_no_deeper():
    for depth in range(1, unpacking.MAX_DEPTH + 2):
        make.itemdef(HAT + depth, type="bundle", bundle=str(HAT + depth - 1))
    grant((HAT + unpacking.MAX_DEPTH, 1))
    with pytest.raises(LimitExceeded, match="nest at most 32"):
        grant((HAT + unpacking.MAX_DEPTH + 1, 1))
    assert make.holdings(ALICE) == [(HAT, 1)]


def test_a_bundle_that_contains_itself_is_refused():
    make.itemdef(KIT, type="bundle", bundle=f"{HAT};{KIT}")
    with pytest.raises(LimitExceeded):
        grant((KIT, 1))


def test_a_bundle_that_doubles_at_every_level_is_refused():
    for level in range(1, 31):
        make.itemdef(ORE + level, type="bundle", bundle=f"{ORE + level - 1};{ORE + level - 1}")
    with pytest.raises(LimitExceeded, match="steps"):
        grant((ORE + 30, 1))


@pytest.mark.parametrize(
    "items", [[(HAT, 10_001)], [(HAT, 10_000), (ORE, 1)], [(ORE, 2**32)], [(LOOT, 10**18)]]
)
def test_too_many_items_are_refused(items):
    make.itemdef(LOOT, type="generator", bundle=str(ORE))
    with pytest.raises(LimitExceeded):
        grant(*items)
    assert make.holdings(ALICE) == []


def test_a_frozen_player_still_receives():
    freezes.freeze(steamid=ALICE, actor=AGENT)
    grant((HAT, 1))
    assert make.holdings(ALICE) == [(HAT, 1)]


def test_notify_tells_of_all_but_game_only_items():
    make.itemdef(KIT, game_only=True)
    grant((ORE, 1))
    grant((HAT, 2), (KIT, 1), notify=True)
    assert Notification.objects.get(player=ALICE).facts == {"itemdefid": HAT, "quantity": 2}


def test_rolling_back_a_grant_takes_only_its_units_from_the_stack():
    grant((ORE, 5))
    make.rolled_back(grant((ORE, 2), (HAT, 1)).posting_id)
    assert make.holdings(ALICE) == [(ORE, 5)]

from collections import Counter
from datetime import timedelta
from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from economy.base import clock
from economy.inventory import exchanges, matching
from economy.inventory.exchanges import NoRecipe
from economy.inventory.tools import ToolDoesNotFit
from economy.ledger.actors import GAME_SERVER
from economy.ledger.assets import AssetNotHeld
from economy.ledger.models import Asset
from economy.ledger.postings import NotEnoughUnits
from tests.support import make
from tests.support.make import ALICE, BOB, HAT

ORE, WOOD, SWORD, TOOL = 200, 201, 300, 400
TOMORROW = clock.now() + timedelta(days=1)


def exchange(output, *materials):
    """Each material is an asset, for one unit of it, or an asset and a quantity."""
    pairs = [each if isinstance(each, tuple) else (each, 1) for each in materials]
    spent = [(asset.pk, quantity) for asset, quantity in pairs]
    return exchanges.exchange(steamid=ALICE, materials=spent, output=output, actor=GAME_SERVER)


def test_any_recipe_will_do_and_stacks_may_share_a_material():
    make.itemdef(SWORD, exchange=f"{HAT};{ORE}x5,{WOOD}")
    small, large = make.asset(ALICE, ORE, 2), make.asset(ALICE, ORE, 10)
    change = exchange(SWORD, make.asset(ALICE, WOOD), (small, 2), large, (large, 2))
    assert make.holdings(ALICE) == [(ORE, 7), (SWORD, 1)]
    assert [asset.quantity for asset in change.assets] == [0, 0, 7, 1]


@pytest.mark.parametrize(("ore", "wood"), [(1, 1), (3, 1), (2, 2), (1, 2), (2, 0), (3, 0)])
def test_too_little_and_too_much_both_fail(ore, wood):
    make.itemdef(SWORD, exchange=f"{ORE}x2,{WOOD}")
    materials = [(make.asset(ALICE, ORE, 5), ore), (make.asset(ALICE, WOOD, 5), wood)]
    with pytest.raises(NoRecipe):
        exchange(SWORD, *(each for each in materials if each[1]))
    assert make.holdings(ALICE) == [(ORE, 5), (WOOD, 5)]


def test_tags_match_in_any_order_of_materials():
    make.itemdef(SWORD, exchange=f"kind:metal,grade:fine,{ORE}")
    make.itemdef(ORE, tags="kind:metal")
    fine_ore = make.asset(ALICE, ORE, 6, tags=["grade:fine"])
    make.itemdef(WOOD, tags="kind:metal")
    for order in permutations([fine_ore, make.asset(ALICE, ORE, 6), make.asset(ALICE, WOOD, 6)]):
        exchange(SWORD, *order)
    assert make.holdings(ALICE) == [(SWORD, 1)] * 6


def test_one_unit_cannot_meet_two_needs():
    make.itemdef(SWORD, exchange="kind:metal,grade:fine")
    both = make.asset(ALICE, ORE, tags=["grade:fine", "kind:metal"])
    with pytest.raises(NoRecipe):
        exchange(SWORD, both)
    with pytest.raises(NotEnoughUnits):
        exchange(SWORD, both, both)


@settings(max_examples=400, derandomize=True, database=None, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 3), st.frozensets(st.integers(0, 3))), max_size=6))
def test_matching_agrees_with_trying_every_placement(units):
    needs, sorts = Counter(slot for slot, _ in units), [sort for _, sort in units]
    is_possible = any(Counter(placement) == needs for placement in product(*sorts))
    assert matching.fills_exactly(Counter(sorts), [needs[n] for n in range(4)]) == is_possible


def test_matching_does_not_count_unit_by_unit():
    supply = {frozenset({0, 1}): 10**15, frozenset({0}): 10**15}
    assert matching.fills_exactly(supply, [10**15, 10**15])


def test_another_players_material_is_refused():
    make.itemdef(SWORD, exchange=str(ORE))
    with pytest.raises(AssetNotHeld):
        exchange(SWORD, make.asset(BOB, ORE))


def test_every_output_takes_the_latest_lock_and_the_sandbox_mark():
    make.itemdef(HAT)
    make.itemdef(SWORD, type="bundle", bundle=f"{HAT}x2", exchange=f"{ORE}x3")
    exchange(
        SWORD,
        make.asset(ALICE, ORE, tradable_after=TOMORROW - timedelta(hours=1)),
        make.asset(ALICE, ORE, tradable_after=TOMORROW),
        make.asset(ALICE, ORE, is_sandbox=True),
    )
    marks = Asset.objects.held_by(ALICE).values_list("tradable_after", "is_sandbox", "origin")
    assert list(marks) == [(TOMORROW, True, "exchange")] * 2


@pytest.mark.parametrize(("held", "keeps_its_id"), [(5, True), (3, False)])
def test_the_output_may_stack_on_what_is_left_of_a_material(held, keeps_its_id):
    make.itemdef(ORE, auto_stack=True, exchange=f"{ORE}x3")
    stack = make.asset(ALICE, ORE, held)
    result = exchange(ORE, (stack, 3)).assets[-1]
    assert make.holdings(ALICE) == [(ORE, held - 2)]
    assert (result.quantity, result.pk == stack.pk) == (held - 2, keeps_its_id)


def tool(itemdefid=TOOL, removes="", **properties):
    make.itemdef(itemdefid, type="tag_tool", tags_to_remove_on_tool_use=removes, **properties)
    return make.asset(ALICE, itemdefid)


def test_a_tool_retags_one_unit_which_keeps_its_past():
    make.itemdef(HAT, allowed_tags_from_tools="paint;glow")
    hats = make.asset(ALICE, HAT, 3, tags=["paint:blue", "size:big"], properties={"kills": 4})
    exchange(HAT, hats, tool(tags="paint:red", removes="paint"))
    rest, painted = Asset.objects.held_by(ALICE).order_by("pk")
    assert (rest.pk, rest.quantity, rest.tags) == (hats.pk, 2, ["paint:blue", "size:big"])
    assert (painted.tags, painted.properties) == (["paint:red", "size:big"], {"kills": 4})
    assert painted.original_id == hats.pk


def test_a_tool_passes_on_its_lock_its_drawn_tag_and_its_own_allowed_tags():
    make.itemdef(HAT, allowed_tags_from_tools="paint;glow")
    make.itemdef(500, type="tag_generator", tag_generator_name="paint", tag_generator_values="gold")
    make.itemdef(TOOL, type="tag_tool", tag_generators="500")
    can = make.asset(ALICE, TOOL, tags=["event:winter", "glow:dim"], tradable_after=TOMORROW)
    exchange(HAT, can, make.asset(ALICE))
    hat = Asset.objects.held_by(ALICE).get()
    assert (hat.tags, hat.tradable_after) == (["glow:dim", "paint:gold"], TOMORROW)


def test_a_tool_may_remove_just_one_value():
    hat = make.asset(ALICE, tags=["stat:deaths", "stat:kills"])
    assert exchange(HAT, tool(removes="stat:kills"), hat).assets[-1].tags == ["stat:deaths"]


@pytest.mark.parametrize("properties", [{"tags": "paint:red"}, {"removes": "paint"}])
def test_a_tool_that_does_not_fit_is_kept(properties):
    with pytest.raises(ToolDoesNotFit):
        exchange(HAT, tool(**properties), make.asset(ALICE))
    assert make.holdings(ALICE) == [(TOOL, 1), (HAT, 1)]


def test_accessories_are_limited_and_never_doubled():
    make.itemdef(HAT, allowed_tags_from_tools="pin", accessory_tag="pin", accessory_limit=2)
    hat = make.asset(ALICE, tags=["pin:401"])
    with pytest.raises(ToolDoesNotFit, match="already has"):
        exchange(HAT, tool(401, tags="pin:401"), hat)
    hat = exchange(HAT, tool(402, tags="pin:402"), hat).assets[-1]
    assert hat.tags == ["pin:401", "pin:402"]
    with pytest.raises(ToolDoesNotFit, match="at most 2"):
        exchange(HAT, tool(403, tags="pin:403"), hat)

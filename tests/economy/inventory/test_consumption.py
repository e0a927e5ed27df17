import pytest

from economy.base.errors import InvalidInput
from economy.inventory import consumption
from economy.ledger import freezes
from economy.ledger.actors import GAME_SERVER
from economy.ledger.rollback.steps import CannotRollBack
from tests.support import make
from tests.support.make import AGENT, ALICE, HAT


def remove(stack, quantity, reason="Duplicated"):
    return consumption.remove(
        steamid=ALICE, asset_id=stack.pk, quantity=quantity, actor=AGENT, reason=reason
    )


def test_support_removes_from_a_frozen_player_and_can_undo_it():
    stack = make.asset(ALICE, HAT, 3)
    freezes.freeze(steamid=ALICE, actor=AGENT)
    removal = remove(stack, 2)
    assert make.holdings(ALICE) == [(HAT, 1)]
    make.rolled_back(removal.posting_id)
    assert make.holdings(ALICE) == [(HAT, 1), (HAT, 2)]


@pytest.mark.parametrize(("quantity", "reason"), [(1, " "), (0, "Why"), (-1, "Why")])
def test_a_removal_needs_a_reason_and_a_quantity(quantity, reason):
    with pytest.raises(InvalidInput):
        remove(make.asset(ALICE), quantity, reason)


def test_what_the_game_consumed_cannot_be_rolled_back():
    hat = make.asset(ALICE)
    consumed = consumption.consume(steamid=ALICE, asset_id=hat.pk, quantity=1, actor=GAME_SERVER)
    with pytest.raises(CannotRollBack):
        make.rolled_back(consumed.posting_id)

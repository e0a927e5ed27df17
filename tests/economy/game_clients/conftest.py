import pytest

from tests.support import make
from tests.support.game_client import Game


@pytest.fixture
def game(steam):
    """Alice's, in a catalog with a hat, ore that stacks, and a sword made of two ore."""
    make.itemdef(100, price="1;USD299,EUR279")
    make.itemdef(200, auto_stack=True)
    make.itemdef(300, exchange="200x2")
    return Game(make.ALICE)

import pytest

from tests.support import make
from tests.support.bots import Bot


@pytest.fixture
def alice():
    """The seller."""
    return Bot(make.ALICE)


@pytest.fixture
def bob():
    """The buyer, with $100."""
    make.money(make.BOB, 10_000)
    return Bot(make.BOB)

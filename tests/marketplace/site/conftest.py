import pytest

from tests.support import make
from tests.support.visitors import Visitor


@pytest.fixture
def stranger():
    return Visitor()


@pytest.fixture
def alice():
    return Visitor(make.ALICE, "Alice")


@pytest.fixture
def bob():
    """He has $100."""
    make.money(make.BOB, 10_000)
    return Visitor(make.BOB, "Bob")

import pytest

from tests.support import make
from tests.support.make import ALICE, BOB
from tests.support.staff import Staff


@pytest.fixture
def agent():
    return Staff("agent")


@pytest.fixture
def supervisor():
    return Staff("supervisor")


@pytest.fixture
def sale():
    """Alice sold Bob a hat for all that he had."""
    make.money(BOB, 1000)
    return make.sale(ALICE, BOB, make.asset(ALICE).pk, price=1000)

import pytest

from tests.support import make


@pytest.fixture(autouse=True)
def _catalog():
    """A hat, ore that stacks, and a sword that is made of two ore."""
    make.itemdef(100)
    make.itemdef(200, auto_stack=True)
    make.itemdef(300, exchange="200x2")

import pytest

from economy.base import clock


@pytest.fixture(autouse=True)
def _noon():
    """So that no test straddles midnight."""
    with clock.at(clock.now().replace(hour=12)):
        yield

import pytest

from economy.catalog import currencies


@pytest.fixture
def gold():
    """The id of a tradable game currency."""
    return currencies.define_currency(currency_id=7, name="Gold", tradable=True).pk

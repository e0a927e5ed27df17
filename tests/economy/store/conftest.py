import pytest

from tests.support.store import stock_shelves


@pytest.fixture(autouse=True)
def _shelves(settings):
    settings.PURCHASE_TRADE_LOCK_HOURS = settings.STEAM_SETTLE_SECONDS = 0
    stock_shelves()

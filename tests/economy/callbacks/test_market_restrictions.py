from datetime import timedelta

import pytest

from economy.base import clock
from economy.ledger.models import Asset
from tests.support import make
from tests.support.asset_server import ok, set_owned, set_unowned
from tests.support.make import ALICE, BOB, HAT

TRADE, MARKET = "market_tradable_restriction", "market_marketable_restriction"


@pytest.mark.parametrize("defined", [{MARKET: 7}, {TRADE: 7}, {TRADE: 3, MARKET: 7}])
def test_a_market_purchase_is_locked_for_as_long_as_steam_is_told(defined):
    make.itemdef(**defined)
    shown = ok("GetAssetClassInfo", class_count=1, class_name0="def_index", class_value0=HAT)
    assert (shown["asset"][TRADE], shown["asset"][MARKET]) == (7, 7)

    listed = set_unowned(ALICE, make.asset(ALICE).pk, is_market=1)["new_assetid"]
    set_owned(BOB, listed, 2, is_market=1)
    bought = Asset.objects.held_by(BOB).get()
    for days, can_list in (6, False), (7, True):
        with clock.at(clock.now() + timedelta(days=days)):
            assert set_unowned(BOB, bought.pk, days, is_market=1)["success"] is can_list
